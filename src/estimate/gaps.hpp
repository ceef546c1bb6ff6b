#pragma once

#include <span>
#include <vector>

namespace monorun {

// The places of the values on either side.
struct BridgedGap {
  std::size_t before, after;

  [[nodiscard]] std::size_t length() const { return after - before - 1; }
};

// The values on one side of a place in a gap, and the bridge's value there.
struct CentredWindow {
  const double* values;
  double centre;
};

// From the first value that is not NaN to the last.
std::span<const double> without_outer_gaps(std::span<const double> x);

// A copy of a series with a straight line across each gap.
struct Bridged {
  // x starts and ends with a value.
  explicit Bridged(std::span<const double> x);

  std::vector<double> values;
  std::vector<BridgedGap> gaps;
};

}  // namespace monorun
