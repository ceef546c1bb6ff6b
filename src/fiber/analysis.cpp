#include "fiber/analysis.hpp"

#include <algorithm>
#include <cmath>

#include "estimate/pool/estimate_pool.hpp"

namespace monorun {
namespace {

// Past this, the scale that was found is the angle's long-time diffusion, and tells nothing of the model's A.
constexpr double largest_drift_share = 0.1;
// A fiber that is smooth over this share of its range circles in it. Its angle then wanders whatever A is, so
// the A that was found can't be trusted to bound the drift.
constexpr double longest_smoothing = 0.5;

// The angle's drift makes a step in its spectrum, which no fit can see if it comes before the smoothing ends.
// This is the share of A that it could then hide. A pull of the size xi / sigma^2, with xi near sigma and
// A^2 v sigma^2, acts until the angle has turned, at the rate A^2, or the fiber has crossed its range.
double drift_share(const Fiber& fiber, const Scale& finest, double sigma) {
  const double height = std::min(1.0, square(fiber.v) + 1 / square(sigma * square(finest.A)));
  const double overlap = square(finest.k_low * fiber.dt * (square(finest.A) + 2 / sigma));
  return height * overlap / (1 + overlap);
}

// ranges_for(A, A_se) gives the throwing ranges. `fiber` gives dt and v.
template <class Ranges>
FiberEstimate judged_with_ranges(Estimate of_angles, const Fiber& fiber, ScaleChoice scale, double drift_left,
                                 Ranges ranges_for) {
  FiberEstimate result{std::move(of_angles), {}};
  Estimate& angle = result.angle;
  // The model's A is that of the finest scale, whichever is quoted.
  const Scale finest = angle.scales.empty() ? Scale() : angle.scales.front();
  result.ranges = ranges_for(finest.A, finest.A_se);
  if (angle.scales.empty() || scale == ScaleChoice::coarsest) return result;
  const double sigma = std::min(result.ranges[0].std, result.ranges[1].std);
  const double hidden = drift_left * drift_share(fiber, finest, sigma);
  const double error = finest.A_se / finest.A;
  if ((hidden > largest_drift_share || drift_left * finest.k_low * fiber.dt > longest_smoothing * sigma) &&
      finest.k_low > 1) {
    angle.withdraw(Cause::smooth);
    result.ranges = ranges_for(missing, missing);
  } else if ((hidden > error || std::hypot(hidden, error) > Rules().precise_error) &&
             angle.verdict() == Verdict::ok) {
    angle.cause = Cause::short_window;
  }
  return result;
}

}  // namespace

FiberEstimate estimate_fiber(const FiberDigest& digest, std::span<const double> angles,
                             const Analysis& analysis) {
  const Pool pool = pool_of_series(SeriesValues::viewing(angles), {}, digest.of_angles);
  return judged_with_ranges(estimate_pool(pool, digest.dt, analysis).pooled, digest.sampled(), analysis.scale,
                            1, [&](double A, double A_se) { return throwing_ranges(digest, A, A_se); });
}

FiberEstimate with_ranges(Estimate of_angles, std::span<const Fiber> fibers, ScaleChoice scale, Origin origin,
                          double drift_left) {
  return judged_with_ranges(std::move(of_angles), fibers[0], scale, drift_left,
                            [&](double A, double A_se) { return throwing_ranges(fibers, A, A_se, origin); });
}

}  // namespace monorun
