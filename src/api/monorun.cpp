#include "monorun/monorun.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "estimate/explain.hpp"

namespace monorun {

Result estimate(const double* values, std::size_t count, double dt, std::size_t k_max) {
  return estimate_scales(values, count, dt, "auto", k_max);
}

Scales estimate_scales(const double* values, std::size_t count, double dt, const std::string& scale,
                       std::size_t k_max) {
  const auto* name = std::ranges::find(names_of<ScaleChoice>, scale);
  if (name == names_of<ScaleChoice>.end()) throw InputError("The scale must be auto, finest or coarsest.");
  const auto choice = static_cast<ScaleChoice>(name - names_of<ScaleChoice>.begin());
  const auto is_there = [](double value) { return !std::isnan(value); };
  // Missing values at the ends are no gap.
  std::span x(values, count);
  while (!x.empty() && !is_there(x.front())) x = x.subspan(1);
  while (!x.empty() && !is_there(x.back())) x = x.first(x.size() - 1);
  if (k_max == 0) k_max = default_k_max(static_cast<std::size_t>(std::ranges::count_if(x, is_there)));
  const Estimate e = estimate_series(x, dt, {.k_max = k_max, .scale = choice});
  Scales found{{e.A_corrected, e.A_se, e.A_low, e.A_high, e.A_star, e.k_star,
                std::string(name_of(e.verdict())), explain_verdict(e, dt)},
               {},
               std::string(name_of(e.cause)),
               e.outliers,
               e.A_without_jumps,
               estimator_version};
  for (const Scale& s : e.scales)
    found.scales.push_back({s.A, s.A_se, s.A_low(), s.A_high(), s.k_low, s.k_high});
  return found;
}

}  // namespace monorun
