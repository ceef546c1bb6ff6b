#pragma once

#include <array>
#include <span>

#include "estimate/bits.hpp"

namespace monorun {

// The increments x[n + k] - x[n] of one lag k, reduced to their signs and their sum of squares.
// Bits from x.size() - k on are unspecified.
struct Increments {
  Bits rises, falls;
  double sum_of_squares = 0;
};

// Lags are taken in groups, so that a stretch of the series is fetched into the cache once for all of them.
inline constexpr std::size_t lags_at_once = 16;

// Fills out[j] for the lag first_lag + j. An increment with a NaN end has no sign and adds nothing.
void measure_increments(std::span<const double> x, bool has_gaps, std::size_t first_lag,
                        std::span<Increments> out);

}  // namespace monorun
