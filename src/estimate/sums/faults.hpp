#pragma once

#include <cstddef>
#include <vector>

#include "estimate/sums/stretches.hpp"

namespace monorun {

// A step, or a few in a row, far larger than the usual ones, after which the series stays where it went.
struct Jump {
  std::size_t stretch = 0;
  std::size_t first = 0, last = 0;  // the places of the values before and after it
  double size = 0;
};

struct Faults {
  std::size_t outliers = 0;  // values that were set aside
  std::vector<Jump> jumps;   // only where they are few, the largest first
};

// Makes gaps of the glitches, which leave the series and come back at once. Closes the few lasting jumps, by
// moving all that follows each.
Faults take_out_faults(Stretches& stretches, const Rules& rules);

}  // namespace monorun
