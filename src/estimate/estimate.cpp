#include "estimate/estimate.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <string>

#include "base/errors.hpp"
#include "estimate/correction.hpp"
#include "estimate/extremes.hpp"

namespace monorun {
namespace {

constexpr double z_95 = 1.959963984540054;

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

Estimate estimate_in_range(std::span<const double> x, double dt, const Analysis& analysis, bool has_gaps) {
  Estimate result;
  result.curves = compute_curves(x, dt, analysis.k_max, analysis.ties);
  result.A_naive = result.curves.A_hat[0];
  select_tube(x, dt, analysis, result);

  const Correction correction = correct(measure_variogram(x, analysis.k_max, has_gaps), result.curves);
  result.cause = correction.cause;
  result.k_low = correction.k_low;
  result.k_high = correction.k_high;
  result.A_corrected = correction.A / std::sqrt(dt);
  result.A_se = correction.A_se / std::sqrt(dt);
  result.A_low = result.A_corrected - z_95 * result.A_se;
  result.A_high = result.A_corrected + z_95 * result.A_se;
  result.estimates_disagree = std::abs(result.A_star / result.A_corrected - 1) > 0.1;
  return result;
}

}  // namespace

Estimate estimate_series(std::span<const double> x, double dt, const Analysis& analysis) {
  check(x.size(), dt, analysis.k_max);
  const Extremes extremes = extremes_of(x);
  const int exponent = excess_exponent(extremes);
  if (exponent == 0) return estimate_in_range(x, dt, analysis, extremes.has_gaps);

  std::vector<double> scaled(x.size());
  std::ranges::transform(x, scaled.begin(), [&](double value) { return std::ldexp(value, -exponent); });
  Estimate e = estimate_in_range(scaled, dt, analysis, extremes.has_gaps);
  for (double& A : e.curves.A_hat) A = std::ldexp(A, exponent);
  for (double* A : {&e.A_star, &e.A_naive, &e.A_extqv, &e.A_corrected, &e.A_se, &e.A_low, &e.A_high})
    *A = std::ldexp(*A, exponent);
  return e;
}

std::size_t default_k_max(std::size_t values) {
  return std::min(k_max_allowed(values), std::clamp<std::size_t>(values / 20, 8, 400));
}

}  // namespace monorun
