#pragma once

#include <vector>

#include "estimate/gaps.hpp"

namespace monorun {

// Entry j is the sum over n of d[n] d[n + j], for j < lags and the increments d[n] = x[n + 1] - x[n].
// By Fourier transforms, in O(N log lags).
std::vector<double> increment_autocorrelation(const Bridged& x, std::size_t lags);

}  // namespace monorun
