#pragma once

#include "equations/graph.hpp"

namespace monorun::equations {

// Adds to the graph how fast each root changes while state i moves at `direction[i]`. Further states rest.
// Where a root cannot change, that is the constant 0. A step, as of floor or a comparison, counts as flat.
Nodes derivatives(Graph& graph, const Nodes& roots, const Nodes& direction);

}  // namespace monorun::equations
