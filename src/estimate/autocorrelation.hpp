#pragma once

#include <span>
#include <vector>

namespace monorun {

// Entry j is the sum over n of d[n] d[n + j], for j < lags and the increments d[n] = x[n + 1] - x[n].
// By Fourier transforms, in O(N log lags). No value is NaN.
std::vector<double> increment_autocorrelation(std::span<const double> x, std::size_t lags);

}  // namespace monorun
