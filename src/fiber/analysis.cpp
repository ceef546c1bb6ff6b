#include "fiber/analysis.hpp"

#include <algorithm>

namespace monorun {
namespace {

// Past this, the scale that was found is the angle's long-time diffusion, and tells nothing of the model's A.
constexpr double largest_drift_share = 0.1;

// The angle's drift makes a step in its spectrum, which no fit can see if it comes before the smoothing ends.
// This is the share of A that it could then hide. A pull of the size xi / sigma^2, with xi near sigma and
// A^2 v sigma^2, acts until the angle has turned, at the rate A^2, or the fiber has crossed its range.
double drift_share(const Fiber& fiber, const Scale& finest, double sigma) {
  const double height = std::min(1.0, square(fiber.v) + 1 / square(sigma * square(finest.A)));
  const double overlap = square(finest.k_low * fiber.dt * (square(finest.A) + 2 / sigma));
  return height * overlap / (1 + overlap);
}

}  // namespace

FiberEstimate estimate_fiber(const Fiber& fiber, std::span<const double> angles, const Analysis& analysis,
                             Origin origin) {
  FiberEstimate result{estimate_series(angles, fiber.dt, analysis), {}};
  Estimate& angle = result.angle;
  // The model's A is that of the finest scale, whichever is quoted.
  const Scale finest = angle.scales.empty() ? Scale() : angle.scales.front();
  result.ranges = throwing_ranges(fiber, finest.A, finest.A_se, origin);
  if (angle.scales.empty() || analysis.scale == ScaleChoice::coarsest) return result;
  const double hidden = drift_share(fiber, finest, std::min(result.ranges[0].std, result.ranges[1].std));
  if (hidden > largest_drift_share && finest.k_low > 1) {
    angle.withdraw(Cause::smooth);
    result.ranges = throwing_ranges(fiber, missing, missing, origin);
  } else if (hidden > finest.A_se / finest.A && angle.verdict() == Verdict::ok) {
    angle.cause = Cause::short_window;
  }
  return result;
}

}  // namespace monorun
