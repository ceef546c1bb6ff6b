#pragma once

#include <algorithm>
#include <span>

#include "base/numbers.hpp"

namespace monorun {

// The least and the greatest of the values that are not NaN.
struct Extremes {
  double low = infinity;
  double high = -infinity;
  bool has_gaps = false;

  [[nodiscard]] double range() const { return high - low; }
  [[nodiscard]] Extremes joined(const Extremes& other) const {
    return {std::min(low, other.low), std::max(high, other.high), has_gaps || other.has_gaps};
  }
};

Extremes extremes_of(std::span<const double> x);

// The first n from `first` on where x[n] is NaN, or x.size().
std::size_t next_gap(std::span<const double> x, std::size_t first);

}  // namespace monorun
