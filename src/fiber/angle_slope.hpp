#pragma once

#include <optional>
#include <span>
#include <vector>

#include "estimate/correction.hpp"

// Past any smoothing, the mean squared change of a fiber's angle over the length s is A^2 (s - c), where c is
// the mean distance between two points of the smoothing's window. That holds whatever the window's shape, and
// it needs only fibers a few windows long. docs/fibers.md has the method.
namespace monorun {

using AngleSeries = std::vector<std::vector<double>>;  // NaN is a gap

struct AngleSlope {
  Scale scale;
  double window = 0;      // c
  double shortening = 0;  // the share of its length that a curve loses by such smoothing of its points
  // The share of A that is the angle's drift, as far as longer lags show it.
  double from_drift = 0, from_drift_se = infinity;
};

// Empty if the fibers are too short for their smoothing, or too few.
std::optional<AngleSlope> fit_angle_slope(const AngleSeries& angles, double dt);

// Of neighbouring bends. A Brownian angle has 1/4.
double bend_correlation(const AngleSeries& angles);

// Whether the bends are correlated over a window that ends, as after a rolling mean or a spline. Those of a
// stiff fiber fade exponentially.
bool is_smoothed_by_window(const AngleSeries& angles);

}  // namespace monorun
