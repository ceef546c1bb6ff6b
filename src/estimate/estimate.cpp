#include "estimate/estimate.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <string>

#include "base/errors.hpp"
#include "estimate/extremes.hpp"

namespace monorun {
namespace {

void check(std::size_t values, double dt, std::size_t k_max) {
  if (!(dt > 0 && std::isfinite(dt))) throw InputError("The spacing dt must be a positive, finite number.");
  if (values < 3)
    throw InputError("A series needs at least 3 values, and this has " + std::to_string(values) + ".");
  const std::size_t allowed = std::min(k_max_allowed(values), largest_k_max);
  if (k_max < 1 || k_max > allowed) {
    throw InputError("k_max = " + std::to_string(k_max) + " does not suit " + std::to_string(values) +
                     " values. Choose 1 to " + std::to_string(allowed) + ".");
  }
}

// The error estimates hold fourth powers of the values. Returns the power of two that keeps those in range.
int excess_exponent(const Extremes& extremes) {
  const double size = std::max({0.0, -extremes.low, extremes.high});
  if (std::isinf(size)) throw InputError("The series holds an infinite value. Remove it, or mark it as NaN.");
  return size == 0 || std::abs(std::ilogb(size)) < 100 ? 0 : std::ilogb(size);
}

void select_tube(std::span<const double> x, double dt, const Analysis& analysis, Estimate& result) {
  result.indicator = result.curves.L;
  std::vector<double> deviation;
  for (std::size_t k = 1; k <= analysis.k_max; ++k) {
    double& value = result.indicator[k - 1];
    if (analysis.indicator != Indicator::mean)
      value = measure_runs(x, k, analysis.ties).indicator(analysis.indicator);
    deviation.push_back(std::abs(value - target_of(analysis.indicator)));
  }
  result.front = pareto_front(deviation);
  if (result.front.empty()) return;
  const Tube tube = best_tube(result.front);
  result.k_star = static_cast<double>(tube.k);
  result.r_star = tube.r;
  result.l_star = static_cast<double>(tube.l);
  result.A_star = result.curves.A_hat[tube.k - 1];
  result.tube_at_k_max = tube.k + tube.l - 1 == analysis.k_max;
  const Runs runs = measure_runs(x, tube.k, analysis.ties);
  result.run_histogram = runs.histogram;
  result.A_extqv = runs.extrema_estimate(result.k_star * dt);
}

void take_over(Correction found, double dt, Estimate& e) {
  const auto per_time = [&](auto&... values) { ((values /= std::sqrt(dt)), ...); };
  per_time(found.quoted.A, found.quoted.A_se, found.A_without_jumps);
  for (Scale& scale : found.scales) per_time(scale.A, scale.A_se);
  for (LocalA& local : found.local) per_time(local.A, local.A_se);
  e.cause = found.cause;
  e.A_corrected = found.quoted.A;
  e.A_se = found.quoted.A_se;
  e.A_low = found.quoted.A_low();
  e.A_high = found.quoted.A_high();
  e.k_low = found.quoted.k_low;
  e.k_high = found.quoted.k_high;
  e.scales = std::move(found.scales);
  e.local = std::move(found.local);
  e.outliers = found.outliers;
  e.jumps = found.jumps;
  e.A_without_jumps = found.A_without_jumps;
  e.tone_periods = std::move(found.tone_periods);
  e.levels_off = found.levels_off;
  e.estimates_disagree = std::abs(e.A_star / e.A_corrected - 1) > 0.1;
}

Estimate estimate_in_range(const Track& track, double dt, const Analysis& analysis) {
  Estimate result;
  result.curves = compute_curves(track.values, dt, analysis.k_max, analysis.ties);
  result.A_naive = result.curves.A_hat[0];
  select_tube(track.values, dt, analysis, result);
  take_over(correct({&track, 1}, analysis.scale), dt, result);
  return result;
}

}  // namespace

void Estimate::withdraw(Cause why) {
  cause = why;
  A_corrected = A_se = A_low = A_high = k_low = k_high = A_without_jumps = missing;
  scales.clear();
  levels_off = estimates_disagree = false;
}

Estimate estimate_series(std::span<const double> x, double dt, const Analysis& analysis) {
  return estimate_track({x}, dt, analysis);
}

Estimate estimate_track(const Track& track, double dt, const Analysis& analysis) {
  const std::span x = track.values;
  check(x.size(), dt, analysis.k_max);
  const int exponent = excess_exponent(extremes_of(x));
  if (exponent == 0) return estimate_in_range(track, dt, analysis);

  std::vector<double> scaled(x.size());
  std::ranges::transform(x, scaled.begin(), [&](double value) { return std::ldexp(value, -exponent); });
  Estimate e = estimate_in_range({scaled, track.omissions}, dt, analysis);
  const auto restore = [&](auto&... values) { ((values = std::ldexp(values, exponent)), ...); };
  restore(e.A_star, e.A_naive, e.A_extqv, e.A_corrected, e.A_se, e.A_low, e.A_high, e.A_without_jumps);
  for (double& A : e.curves.A_hat) restore(A);
  for (Scale& scale : e.scales) restore(scale.A, scale.A_se);
  for (LocalA& local : e.local) restore(local.A, local.A_se);
  return e;
}

std::size_t default_k_max(std::size_t values) {
  return std::min(k_max_allowed(values), std::clamp<std::size_t>(values / 20, 8, 400));
}

}  // namespace monorun
