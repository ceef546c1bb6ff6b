#pragma once

#include <span>

#include "estimate/estimate.hpp"
#include "fiber/throwing_range.hpp"

namespace monorun {

struct FiberEstimate {
  Estimate angle;
  std::array<ThrowingRange, 2> ranges;
};

// A from the fiber's angles, and with it the throwing ranges.
FiberEstimate estimate_fiber(const Fiber& fiber, std::span<const double> angles, const Analysis& analysis,
                             Origin origin);

}  // namespace monorun
