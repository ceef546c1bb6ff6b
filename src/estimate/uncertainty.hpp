#pragma once

#include <span>

#include "base/least_squares.hpp"
#include "estimate/variogram.hpp"

namespace monorun {

// The covariance of V between all rungs, by Bartlett's formula for a series with the measured correlations.
Matrix variogram_covariance(const Variogram& variogram);

// The variance of sum(weights[i] V[first + i]) from its scatter between blocks. It assumes nothing of the
// increments' law, so it grows with heavy tails and changing noise. 0 where the series is too short for it.
double block_variance(const Variogram& variogram, std::size_t first, std::span<const double> weights);

}  // namespace monorun
