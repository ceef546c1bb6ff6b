#pragma once

#include <span>
#include <vector>

#include "estimate/track.hpp"
#include "input/tracks/layout.hpp"

namespace monorun {

// What one pass over a lone series tells, as each pass over a long one waits for the memory.
struct Outline {
  Extremes extremes;
  std::vector<BridgedGap> gaps;
  SampleCount counted;
  double step_bound = 0;  // no step is larger
  double squared_steps = 0;
};

// The series starts and ends with a value, or is empty.
Outline outline_of(std::span<const double> values);

}  // namespace monorun
