#pragma once

#include <cstddef>
#include <span>

namespace monorun {

// The value that sorting would put at this place. Reorders the values, none of which is NaN.
double nth_smallest(std::span<double> values, std::size_t place);

}  // namespace monorun
