#pragma once

#include <array>
#include <span>

#include "fiber/throwing_range.hpp"

namespace monorun {

// Sums over the segments of an unbroken fiber. (x, y) is a segment's midpoint less a centre, (c, s) its
// direction, and f = (x s, -y c, s, c).
struct DriftSums {
  std::array<std::array<double, 4>, 4> gram{};  // f f^T, lower triangle
  double x_along = 0, y_along = 0;              // x and y times their component of the mean tangent
};

// With 2 terms and not 4, the last two rows of `gram` get only their diagonal.
void add_drift_terms(const Fiber& fiber, double centre1, double centre2, std::size_t terms, DriftSums& sums);

// The sums of (value - centre) and of its square, a piece at a time. A gap makes both NaN.
struct CentredSums {
  // A multiple of eight values.
  void add(std::span<const double> values);
  std::array<double, 2> ending_with(std::span<const double> values);

  double centre = 0;
  std::array<std::array<double, 8>, 2> lanes{};
};

inline std::array<double, 2> centred_sums(std::span<const double> values, double centre) {
  return CentredSums{centre}.ending_with(values);
}

}  // namespace monorun
