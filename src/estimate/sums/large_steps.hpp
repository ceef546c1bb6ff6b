#pragma once

#include <cstddef>
#include <span>

namespace monorun {

// The first n from `first` on where x[n] - x[n - 1] is NaN or further than `limit` from `centre`, or
// x.size().
std::size_t next_large_step(std::span<const double> x, std::size_t first, double centre, double limit);

}  // namespace monorun
