#include "estimate/gaps.hpp"

#include <cmath>

#include "base/buffer.hpp"
#include "estimate/extremes.hpp"

namespace monorun {

std::span<const double> without_outer_gaps(std::span<const double> x) {
  while (!x.empty() && std::isnan(x.front())) x = x.subspan(1);
  while (!x.empty() && std::isnan(x.back())) x = x.first(x.size() - 1);
  return x;
}

Bridged::Bridged(std::span<const double> x) {
  reserve_in_huge_pages(values, x.size());
  values.assign(x.begin(), x.end());
  for (std::size_t n = next_gap(x, 1); n < x.size(); n = next_gap(x, n + 1)) {
    const std::size_t before = n - 1;
    while (n + 1 < x.size() && std::isnan(x[n])) ++n;
    gaps.push_back({before, n});
    for (std::size_t i = before + 1; i < n; ++i)
      values[i] =
          x[before] + (x[n] - x[before]) * static_cast<double>(i - before) / static_cast<double>(n - before);
  }
}

}  // namespace monorun
