#pragma once

#include "equations/definitions.hpp"
#include "equations/measures.hpp"
#include "equations/stop.hpp"

namespace monorun::equations {

inline constexpr std::size_t most_noises = 1000;
inline constexpr std::size_t most_operations = 200000;

// dX = drift dt + noise dW + jumps, in Ito's sense. The graph's states are those of StateNumbers. Its fixed
// inputs are the parameters and then the start's uniform draws.
struct System {
  struct NoiseTerm {
    std::size_t variable, noise;
    NodeId coefficient;
  };

  struct Jump {
    Line line;
    NodeId rate;
    std::vector<std::pair<std::size_t, NodeId>> sizes = {};  // by variable
  };
  struct Wall {
    Line line;
    std::size_t variable;
    NodeId low, high;
  };

  // Variables, noises and draws are numbered by their names, so that the order of the lines changes no path.
  std::vector<std::string> variables;
  std::size_t parameters = 0, noises = 0;
  std::vector<std::size_t> parameters_by_name;
  std::vector<std::uint64_t> draws;  // a lasting number for each

  Graph graph;
  Nodes drift, start;
  std::vector<NoiseTerm> noise;  // by variable, then by noise
  NodeId observe = 0, truth = 0;
  std::vector<Jump> jumps;
  std::vector<Wall> walls;
  std::optional<Stop> stop;
  std::vector<Measure> measures;  // in the order of their names
  Nodes integrands;               // of their time averages

  std::vector<bool> is_used;  // for each parameter: whether a result depends on it
  // The lines that results depend on, sorted and spelt alike.
  std::string equations_text, observe_text;

  [[nodiscard]] std::size_t time() const { return variables.size(); }
  [[nodiscard]] StateNumbers states() const { return {variables.size()}; }
  // Whether anything but the drift and the noises acts on a path.
  [[nodiscard]] bool has_events() const { return stop || !walls.empty() || !jumps.empty(); }
  [[nodiscard]] bool is_random() const { return noises + jumps.size() + draws.size() > 0; }
  // Whether it reads a variable that has a noise of its own.
  [[nodiscard]] bool is_noisy(NodeId expression) const;
  // The comparisons and roundings in these expressions that change along a path.
  [[nodiscard]] Nodes steps_in(const Nodes& expressions) const;
  [[nodiscard]] Nodes coefficients() const;
  // One noise's coefficient in each variable's equation.
  [[nodiscard]] Nodes push_of(std::size_t number);
};

// Throws InputError, with the line and a caret, for a mistake.
System build_system(const Definitions& definitions);

}  // namespace monorun::equations
