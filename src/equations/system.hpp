#pragma once

#include "equations/definitions.hpp"
#include "equations/graph.hpp"

namespace monorun::equations {

inline constexpr std::size_t most_noises = 1000;
inline constexpr std::size_t most_operations = 200000;

// dX = drift dt + noise dW, in Ito's sense. The graph's states are the variables and then the time. Its fixed
// inputs are the parameters and then the start's uniform draws.
struct System {
  struct NoiseTerm {
    std::size_t variable, noise;
    NodeId coefficient;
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

  std::vector<bool> is_used;  // for each parameter: whether a result depends on it
  // The lines that results depend on, sorted and spelt alike.
  std::string equations_text, observe_text;

  [[nodiscard]] std::size_t time() const { return variables.size(); }
  [[nodiscard]] Nodes coefficients() const;
};

// Throws InputError, with the line and a caret, for a mistake.
System build_system(const Definitions& definitions);

}  // namespace monorun::equations
