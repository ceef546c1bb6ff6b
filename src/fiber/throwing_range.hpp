#pragma once

#include <array>
#include <span>

#include "base/numbers.hpp"

namespace monorun {

// A fiber in the nozzle's frame, with points dt apart along it. A NaN point is a gap.
struct Fiber {
  std::span<const double> xi1, xi2;
  double dt = 0;
  double v = 0;
};

struct ThrowingRange {
  double mean = missing;    // of xi
  double std = missing;     // the paper's estimate: the standard deviation of xi
  double drift = missing;   // from the drift of the angle
  double se = missing;      // standard error of `drift`
  double origin = missing;  // where the drift pulls to
};

enum class Origin { at_zero, fitted };

// Both throwing ranges. The drift estimate needs A, and is missing without it or where no pull is found.
std::array<ThrowingRange, 2> throwing_ranges(const Fiber& fiber, double A, double A_se, Origin origin);

}  // namespace monorun
