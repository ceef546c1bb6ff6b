#pragma once

#include <span>

#include "estimate/estimate.hpp"
#include "fiber/digest.hpp"
#include "fiber/throwing_range.hpp"

namespace monorun {

struct FiberEstimate {
  Estimate angle;
  std::array<ThrowingRange, 2> ranges;
};

// A from the fiber's angles, and with it the throwing ranges about zero.
FiberEstimate estimate_fiber(const FiberDigest& digest, std::span<const double> angles,
                             const Analysis& analysis);

// The same from the estimate of the angles, in which so large a share of their drift is left.
FiberEstimate with_ranges(Estimate of_angles, std::span<const Fiber> fibers, ScaleChoice scale, Origin origin,
                          double drift_left = 1);

}  // namespace monorun
