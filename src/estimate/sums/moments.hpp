#pragma once

#include <span>

namespace monorun {

// Sums of squares and products of time and value, about their means.
struct TrendMoments {
  double times = 0, products = 0;
};

// x starts with a value. Only with `has_gaps` may any be NaN.
TrendMoments moments_of(std::span<const double> x, bool has_gaps);

}  // namespace monorun
