#include "estimate/estimate.hpp"

#include <algorithm>
#include <cmath>

#include "estimate/assemble.hpp"

namespace monorun {
namespace {

Estimate estimate_in_range(const Track& track, double dt, const Analysis& analysis) {
  const std::span x = track.values;
  Estimate e;
  e.curves = compute_curves(x, dt, analysis.k_max, analysis.ties, track.known_gaps);
  std::vector<Runs> runs;
  if (analysis.indicator != Indicator::mean)
    runs = runs_by_lag(x, analysis.k_max, analysis.ties, analysis.indicator);
  choose_tube(analysis.indicator, runs, e);
  if (!e.front.empty()) take_runs(measure_runs(x, static_cast<std::size_t>(e.k_star), analysis.ties), dt, e);
  take_over(correct({&track, 1}, analysis.scale), dt, e);
  return e;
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
  check_settings(x.size(), dt, analysis.k_max);
  const Extremes extremes = track.extremes();
  const int exponent = excess_exponent(extremes);
  if (exponent == 0) return estimate_in_range({x, track.omissions, extremes, track.known_gaps}, dt, analysis);

  std::vector<double> scaled(x.size());
  std::ranges::transform(x, scaled.begin(), [&](double value) { return std::ldexp(value, -exponent); });
  Estimate e = estimate_in_range({scaled, track.omissions}, dt, analysis);
  rescale(e, exponent);
  return e;
}

std::size_t default_k_max(std::size_t values) {
  return std::min(k_max_allowed(values), std::clamp<std::size_t>(values / 20, 8, 400));
}

}  // namespace monorun
