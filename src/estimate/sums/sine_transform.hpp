#pragma once

#include <cstddef>
#include <vector>

#include "estimate/gaps.hpp"

namespace monorun {

inline constexpr std::size_t segment_length = 512;
// A stretch with fewer increments is transformed whole.
inline constexpr std::size_t shortest_segmented = 3 * segment_length / 2;

// Squared coefficients at the frequencies first + i step, in radians a sample, summed over `count` segments.
struct Powers {
  double first = 0, step = 0;
  double count = 0;
  std::vector<double> sums;
};

// The increments of x, less the trend, in an orthonormal basis of sines, for the frequencies below `highest`.
// Each square estimates the increments' spectrum, and for a walk they are independent.
//
// A short stretch gets the sines that vanish past both its ends, which are exact for a walk with blur and
// white noise however short it is (Vestergaard, Blainey and Flyvbjerg 2014). A long one is cut into segments
// that fade into each other (Coifman and Meyer 1991), so that a tone leaks little.
std::vector<Powers> sine_powers(const Bridged& x, double trend, double highest);

}  // namespace monorun
