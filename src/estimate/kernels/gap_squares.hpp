#pragma once

#include <cstddef>
#include <vector>

#include "estimate/gaps.hpp"

namespace monorun {

// The values on one side of a place in a gap, and the bridge's value there.
struct CentredWindow {
  const double* values;
  double centre;
};

// Entry k - 1 is the sum of the squared increments at the lag k that have an end in a gap. `bridged` is a
// whole series.
std::vector<double> squares_in_gaps(const Bridged& bridged, std::size_t k_max);

}  // namespace monorun
