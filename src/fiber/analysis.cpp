#include "fiber/analysis.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "estimate/pool/estimate_pool.hpp"
#include "fiber/alignment.hpp"
#include "fiber/hidden_drift.hpp"

namespace monorun {
namespace {

// Chords replace sound angles only with this share of their error, as they rest more on the model.
constexpr double clearly_better = 0.7;
// Past this A^2 dt, or less on a fast belt, the chords' error rises so steeply with A that the precise
// results are those that came out too low. A stricter limit keeps that bias small.
constexpr double steep_turning = 7;
constexpr double steep_precise_error = 0.03;
// Of the share that the integrator's step adds to A.
constexpr double negligible_excess = 0.001;
constexpr double largest_excess = 0.1;

void quote(const Scale& scale, Estimate& e) {
  std::tie(e.A_corrected, e.A_se, e.A_low, e.A_high, e.k_low, e.k_high) =
      std::tuple(scale.A, scale.A_se, scale.A_low(), scale.A_high(), scale.k_low, scale.k_high);
}

void take_chords(const Scale& scale, const DriftBounds& drift, Estimate& e) {
  const double turning = square(scale.A) * drift.dt * (1 + restoring_rate(drift.mean_tangent) / 2);
  take_scale(scale, e, turning > steep_turning ? steep_precise_error : Rules().precise_error);
}

// The chords are fitted only if they may do better. They tell the model's A, and nothing of longer times.
template <class FitChords>
FiberEstimate judged(Estimate of_angles, const DriftBounds& drift, ScaleChoice scale, bool loses_turns,
                     FitChords fit) {
  FiberEstimate result{std::move(of_angles), {}};
  Estimate& angle = result.angle;
  if (loses_turns) angle.withdraw(Cause::too_coarse);
  if (scale == ScaleChoice::coarsest) return result;
  judge_drift(drift, angle);
  double wanted_error = angle.cause == Cause::too_coarse ? infinity : Rules().precise_error;
  if (angle.cause == Cause::several_scales) return result;
  if (angle.verdict() == Verdict::ok) {
    const double error = angle.A_se / angle.A_corrected;
    if (angle.k_low > 2 || drift_share(drift, angle.scales.front()) < error / 10) return result;
    wanted_error = clearly_better * error;
  }
  const std::optional<Scale> chords = fit();
  result.is_from_chords = chords && chords->A_se <= wanted_error * chords->A;
  if (result.is_from_chords) take_chords(*chords, drift, angle);
  return result;
}

// Each scheme takes the drift at the old angle, and with it a share r off the angle's distance from the
// belt's direction. The fiber then shows A^2 / (1 - r). That is the first order, and known to a third.
void take_off_step(double step, double mean_tangent, Estimate& e) {
  if (e.scales.empty()) return;
  const double excess = restoring_rate(mean_tangent) * square(e.scales.front().A) * step / 4;
  if (excess > largest_excess) return e.withdraw(Cause::too_coarse);
  if (excess < negligible_excess) return;
  for (Scale& scale : e.scales) scale.A /= 1 + excess;
  e.A_corrected /= 1 + excess;
  widen_errors(excess / 3, e);
}

// Chords run inside the loops, so a polygon spreads less than its fiber.
void allow_for_slivers(double dt, FiberEstimate& estimate) {
  if (!estimate.is_from_chords) return;
  const double error = (square(dt / estimate.ranges[0].std) + square(dt / estimate.ranges[1].std)) / 24;
  for (ThrowingRange& range : estimate.ranges) range.se = std::hypot(range.se, range.drift * error);
}

// The model's A is that of the finest scale, whichever is quoted.
Scale finest_of(const Estimate& angle) { return angle.scales.empty() ? Scale() : angle.scales.front(); }

double mean_tangent_along(std::span<const Fiber> fibers) {
  double moved = 0;
  double length = 0;
  for (const Fiber& fiber : fibers) {
    if (std::isnan(fiber.xi1.back() - fiber.xi1.front())) continue;
    moved += fiber.xi1.back() - fiber.xi1.front();
    length += fiber.dt * static_cast<double>(fiber.xi1.size() - 1);
  }
  return std::fmax(0, std::fmin(fibers[0].v - moved / length, fibers[0].v));
}

}  // namespace

FiberEstimate estimate_fiber(const FiberDigest& digest, std::span<const double> angles,
                             const Analysis& analysis, Integration integration) {
  const Pool pool = pool_of_series(SeriesValues::viewing(angles), {}, digest.of_angles);
  const auto [along, across] = throwing_ranges(digest, missing, missing);
  const std::array spread{along.std, across.std};
  const double length = digest.dt * static_cast<double>(digest.ends.segments);
  const std::array ends{digest.ends.xi1.front(), digest.ends.xi1.back()};
  const double mean_tangent = mean_tangent_along(std::array{Fiber{ends, {}, length, digest.v}});
  const bool may_act_at_once = digest.chords.total().count > 0;
  const DriftBounds drift{digest.dt, digest.v, mean_tangent, std::ranges::min(spread), 1, may_act_at_once};
  const ChordSetting setting{
      .dt = digest.dt, .spread = spread, .fiber_length = length, .integration = integration};
  FiberEstimate result = judged(estimate_pool(pool, digest.dt, analysis, {.rules = angle_rules}).pooled,
                                drift, analysis.scale, digest.of_angles && angles_wrap(digest.chords),
                                [&] { return fit_chords(digest.chords, setting); });
  take_off_step(integration.step, mean_tangent, result.angle);
  const Scale finest = finest_of(result.angle);
  result.ranges = throwing_ranges(digest, finest.A, finest.A_se,
                                  result.is_from_chords ? squared_sine_for(mean_tangent) : missing);
  allow_for_slivers(digest.dt, result);
  return result;
}

std::vector<Fiber> seen_through_chords(std::vector<Fiber> fibers) {
  const double squared_sine = squared_sine_for(mean_tangent_along(fibers));
  for (Fiber& fiber : fibers) fiber.squared_sine = squared_sine;
  return fibers;
}

FiberEstimate with_ranges(Estimate of_angles, const Coarseness& coarseness, std::span<const Fiber> fibers,
                          ScaleChoice scale, Origin origin, double drift_left) {
  const auto [along, across] = throwing_ranges(fibers, missing, missing, origin);
  const bool may_act_at_once = ChordSums(fibers).total().count > 0;
  const double sigma = std::min(along.std, across.std);
  const DriftBounds drift{fibers[0].dt, fibers[0].v, mean_tangent_along(fibers),
                          sigma,        drift_left,  may_act_at_once};
  FiberEstimate result = judged(std::move(of_angles), drift, scale, coarseness.loses_turns,
                                [&] { return coarseness.of_chords; });
  find_ranges(fibers, origin, result);
  return result;
}

void find_ranges(std::span<const Fiber> fibers, Origin origin, FiberEstimate& estimate) {
  const Scale finest = finest_of(estimate.angle);
  std::vector<Fiber> seen(fibers.begin(), fibers.end());
  if (estimate.is_from_chords) seen = seen_through_chords(std::move(seen));
  estimate.ranges = throwing_ranges(seen, finest.A, finest.A_se, origin);
  allow_for_slivers(fibers[0].dt, estimate);
}

void take_scale(const Scale& scale, Estimate& estimate, double precise_error) {
  estimate.withdraw(scale.A_se > precise_error * scale.A ? Cause::imprecise : Cause::diffusive);
  estimate.scales = {scale};
  quote(scale, estimate);
  // Lost turns look like glitches and jumps, and the gaps in the spectrum of a window like tones.
  estimate.tone_periods.clear();
  estimate.outliers = estimate.jumps = 0;
  estimate.estimates_disagree = std::abs(estimate.A_star / scale.A - 1) > 0.1;
}

void widen_errors(double error, Estimate& estimate) {
  if (error == 0 || estimate.scales.empty()) return;
  for (Scale& scale : estimate.scales) scale.A_se = std::hypot(scale.A_se, scale.A * error);
  quote({estimate.A_corrected, std::hypot(estimate.A_se, estimate.A_corrected * error), estimate.k_low,
         estimate.k_high},
        estimate);
}

}  // namespace monorun
