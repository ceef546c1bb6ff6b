#pragma once

#include "ensemble/whole_step.hpp"

namespace monorun::ensemble {

// The chance that the stop's condition has held at some time in the step, given the step's ends.
Term chance_of_stop(PathGraph& path, const equations::Stop& stop, const WholeStep& step);

// Given that it has: where and when it first did. The condition holds there, if only just.
struct Crossing {
  Crossing(PathGraph& path, const equations::Stop& stop, const WholeStep& step);

  Instant instant;
  NodeId share = 0;  // of the step, that had passed
};

}  // namespace monorun::ensemble
