#pragma once

#include "equations/graph.hpp"
#include "equations/tokens.hpp"

namespace monorun::equations {

inline constexpr std::size_t most_measures = 32;
inline constexpr std::size_t most_time_averages = 64;
inline constexpr std::size_t most_bins = 10000;

// One line of [measure].
struct Measure {
  enum class Kind { single, over_time, histogram_of_paths, histogram_of_samples };

  Line line;  // its key is the name
  Kind kind = Kind::single;
  // A number for each path. For the kinds that look at samples, it is the time average of what they look at.
  NodeId of_path = 0;
  std::size_t integrand = 0;  // of those kinds
  double low = 0, high = 0;
  std::size_t bins = 0;

  [[nodiscard]] bool reads_samples() const {
    return kind == Kind::over_time || kind == Kind::histogram_of_samples;
  }
  [[nodiscard]] bool is_histogram() const { return bins > 0; }
};

// The states of a system's graph. The variables come first, and then the time.
struct StateNumbers {
  std::size_t variables;

  [[nodiscard]] std::size_t of_an_instant() const { return variables + 1; }
  // Of variable i or the time: its value at a path's end; and a direction in which it moves.
  [[nodiscard]] std::size_t last(std::size_t i) const { return of_an_instant() + i; }
  [[nodiscard]] std::size_t direction(std::size_t i) const { return 2 * of_an_instant() + i; }
  [[nodiscard]] std::size_t time_average(std::size_t integrand) const {
    return 3 * of_an_instant() + integrand;
  }
};

bool is_measure_function(std::string_view name);

// Gives last, mean, over_time and histogram their meaning. Each function throws InputError.
class MeasureReader {
 public:
  // What `mean` is asked of is added to the integrands.
  MeasureReader(Graph& graph, StateNumbers states, Nodes& integrands, const Line& line)
      : graph_(graph), states_(states), integrands_(integrands), measure_{line} {}

  NodeId call(const Token& token, std::span<const NodeId> arguments, bool is_outermost);
  Measure finish(NodeId value);

 private:
  [[nodiscard]] bool reads(NodeId node, bool of_an_instant) const;
  NodeId time_average(NodeId integrand, const Token& token);
  NodeId histogram(const Token& token, std::span<const NodeId> arguments);

  Graph& graph_;
  StateNumbers states_;
  Nodes& integrands_;
  Measure measure_;
};

}  // namespace monorun::equations
