#pragma once

#include "equations/system.hpp"
#include "task/axis.hpp"

namespace monorun::equations {

// Throws InputError for a wall that would hold a particle fast where the user expects it to bounce.
void check_walls(const System& system);

// A scheme looks ahead, and perhaps past a wall, where the equations may have no value. So they are read at
// the nearest place within.
void keep_within_walls(System& system);

// The nearest value between the wall's ends, which are nodes of this graph too.
NodeId within(Graph& graph, NodeId value, NodeId low, NodeId high);

// Throws InputError at a point whose walls leave no room or shut out the start, or which has a negative rate.
void check_events(const System& system, std::span<const Axis> axes, const Points& points);

}  // namespace monorun::equations
