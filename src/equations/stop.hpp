#pragma once

#include "equations/graph.hpp"
#include "equations/line.hpp"

namespace monorun::equations {

struct System;

inline constexpr std::size_t most_boundaries = 16;

// One comparison in the condition that stops a path.
struct Boundary {
  NodeId comparison;
  // The rest is for < and >, and not for == and !=.
  bool is_surface = false;
  NodeId distance = 0;  // below 0 where it holds
  NodeId size = 0;      // of the two sides, which bounds the rounding of the distance
  NodeId slope = 0;     // of the distance, along the states that stand for a direction
  // Where a noise moves the distance: its variance in unit time, and the variables' covariance with it.
  std::optional<NodeId> variance = {};
  Nodes across = {};
};

struct Stop {
  NodeId holds;
  std::vector<Boundary> boundaries;
  Nodes joints;  // each `and` and `or`, after its operands
};

// Whether the node is a comparison, or several that are joined.
bool is_condition(const Graph& graph, NodeId node);

// Throws InputError for a formula that is no condition, or one that a noise would never meet.
Stop read_stop(System& system, NodeId holds, const Line& line);

}  // namespace monorun::equations
