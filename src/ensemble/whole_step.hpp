#pragma once

#include "ensemble/algebra.hpp"

namespace monorun::ensemble {

// One step from the states: the jumps of its first half, the scheme's step between the walls, and the
// jumps of its second half.
struct WholeStep {
  WholeStep(PathGraph& path, equations::Scheme scheme, const Nodes& normals);

  Instant before, after;  // the scheme's step
  Nodes x, clocks, jumps_made;
};

// Moves each variable that lies beyond a wall onto it.
void confine(PathGraph& path, Nodes& x);

}  // namespace monorun::ensemble
