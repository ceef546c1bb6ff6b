#pragma once

#include <array>
#include <cmath>

#include "base/numbers.hpp"

namespace monorun {

// Along the belt and across it, or along the axes of sigma1 and sigma2.
using Place = std::array<double, 2>;

// The angle phi from the belt to the axis of sigma1, counter-clockwise.
struct Turn {
  explicit Turn(double degrees)
      : radians(degrees * pi / 180), cos(std::cos(radians)), sin(std::sin(radians)) {}

  [[nodiscard]] Place to_axes(Place p) const { return {cos * p[0] + sin * p[1], cos * p[1] - sin * p[0]}; }
  [[nodiscard]] Place to_belt(Place p) const { return {cos * p[0] - sin * p[1], cos * p[1] + sin * p[0]}; }
  // On the belt, the product with the matrix that has this diagonal along the axes.
  [[nodiscard]] Place scaled(Place diagonal, Place p) const {
    p = to_axes(p);
    return to_belt({diagonal[0] * p[0], diagonal[1] * p[1]});
  }

  double radians, cos, sin;
};

}  // namespace monorun
