#pragma once

#include <span>
#include <vector>

namespace monorun {

struct Measured {
  double value, error;
};

// The places of the values that lie too far from the median for the scatter of the others, and for their own
// error. It works on logarithms, as D scatters by factors. Among normal ones, it finds any in under one group
// in twenty. All are positive.
std::vector<std::size_t> outliers_among(std::span<const Measured> values);

}  // namespace monorun
