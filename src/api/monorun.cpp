#include "monorun/monorun.hpp"

#include <algorithm>
#include <cmath>

#include "estimate/estimate.hpp"

namespace monorun {

Result estimate(const double* values, std::size_t count, double dt, std::size_t k_max) {
  const auto is_there = [](double value) { return !std::isnan(value); };
  // Missing values at the ends are no gap.
  std::span x(values, count);
  while (!x.empty() && !is_there(x.front())) x = x.subspan(1);
  while (!x.empty() && !is_there(x.back())) x = x.first(x.size() - 1);
  if (k_max == 0) k_max = default_k_max(static_cast<std::size_t>(std::ranges::count_if(x, is_there)));
  const Estimate e = estimate_series(x, dt, {.k_max = k_max});
  return {e.A_corrected,
          e.A_se,
          e.A_low,
          e.A_high,
          e.A_star,
          e.k_star,
          std::string(name_of(e.verdict())),
          std::string(reason_for(e.cause))};
}

}  // namespace monorun
