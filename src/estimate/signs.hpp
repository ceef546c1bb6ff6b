#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "estimate/bits.hpp"

namespace monorun {

// The signs of the increments x[n + k] - x[n] of one lag k. Those of increments with a NaN end are
// unspecified.
struct Signs {
  Bits falls, level;
  bool any_level = false;
};

// Compares 16-bit keys, four times as many to a vector as doubles, and the doubles only where keys are equal.
// The keys wrap around, on a scale at which no increment up to k_max spans half their range.
class SignFinder {
 public:
  // For stretches of up to so many values.
  SignFinder(std::size_t most_values, std::size_t k_max);

  // Turns to a stretch of the series, and returns whether it has gaps.
  bool load(std::span<const double> x);
  // The first `count` increments of the stretch. Valid until the next call.
  const Signs& find(std::size_t k, std::size_t count);

 private:
  struct alignas(64) Line {
    std::array<std::uint16_t, 32> keys;
  };

  std::size_t k_max_;
  std::span<const double> x_;
  std::vector<Line> lines_;
  Signs signs_;
};

}  // namespace monorun
