#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "estimate/bits.hpp"

namespace monorun {

// The signs of the increments x[n + k] - x[n] of one lag k. Bits from x.size() - k on are unspecified, and so
// are those of increments with a NaN end.
struct Signs {
  explicit Signs(std::size_t values) : falls(make_bits(values)), level(make_bits(values)) {}

  Bits falls, level;
  bool any_level = false;
};

// Lags are taken in groups, so that a stretch of the series is fetched into the cache once for all of them.
inline constexpr std::size_t lags_at_once = 16;

// Compares 16-bit keys, four times as many to a vector as doubles, and the doubles only where keys are equal.
// The keys wrap around, on a scale at which no increment up to k_max spans half their range.
class SignFinder {
 public:
  SignFinder(std::span<const double> x, std::size_t k_max);

  // Fills out[j] for the lag first_lag + j.
  void find(std::size_t first_lag, std::span<Signs> out) const;

 private:
  std::span<const double> x_;
  std::vector<std::uint16_t> keys_;
};

}  // namespace monorun
