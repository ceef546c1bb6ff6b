#pragma once

#include <span>
#include <vector>

#include "estimate/settings.hpp"

namespace monorun {

// Entry k - 1 belongs to the subsampling factor k. NaN where a lag has no increments to count.
struct Curves {
  std::vector<double> L;      // mean length of the monotone runs
  std::vector<double> L_se;   // its standard error, were the series a diffusion at that scale
  std::vector<double> A_hat;  // quadratic variation estimate
};

// Step 1 of Algorithm 3.1. NaN in x is a gap. Needs k_max <= k_max_allowed(x.size()).
Curves compute_curves(std::span<const double> x, double dt, std::size_t k_max, Ties ties);

}  // namespace monorun
