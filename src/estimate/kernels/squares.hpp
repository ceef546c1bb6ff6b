#pragma once

#include <span>
#include <vector>

#include "estimate/gaps.hpp"

namespace monorun {

struct Squares {
  double sum = 0;
  double count = 0;
};

// The terms (x[n + k] - x[n] - shift)^2 that are not NaN. Only with `has_gaps` may there be any that are.
Squares squared_increments(std::span<const double> x, std::size_t k, double shift, bool has_gaps);

// Entry k - 1 is the sum of those terms for the lag k, with no shift. `broken_steps` of the lag 1 are NaN.
std::vector<double> quadratic_variations(std::span<const double> x, std::size_t k_max,
                                         std::size_t broken_steps, Gaps known_gaps);

}  // namespace monorun
