#include "estimate/variogram.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "estimate/extremes.hpp"
#include "estimate/squares.hpp"

namespace monorun {
namespace {

constexpr std::size_t most_blocks = 256;
constexpr std::size_t shortest_block = 64;

// Sets the trend and the gap rate from the unbroken stretches, and returns the number of increments in them.
double survey(std::span<const double> x, bool has_gaps, Variogram& variogram) {
  const auto is_gap = [](double value) { return std::isnan(value); };
  double travel = 0;
  double increments = 0;
  double stretches = 0;
  for (auto first = std::ranges::find_if_not(x, is_gap); first != x.end(); ++stretches) {
    const auto end = has_gaps ? std::find_if(first, x.end(), is_gap) : x.end();
    travel += *(end - 1) - *first;
    increments += static_cast<double>(end - first - 1);
    first = std::find_if_not(end, x.end(), is_gap);
  }
  variogram.trend = travel / increments;
  variogram.gap_rate = (stretches - 1) / increments;
  return increments;
}

}  // namespace

Variogram measure_variogram(std::span<const double> x, std::size_t k_max) {
  Variogram variogram;
  const bool has_gaps = extremes_of(x).has_gaps;
  const double increments = survey(x, has_gaps, variogram);
  std::vector<Rung>& rungs = variogram.rungs;
  for (std::size_t k = 1; k <= k_max && static_cast<double>(k) * spans_needed <= increments;
       k += std::max<std::size_t>(1, (k + 2) / 5)) {
    rungs.emplace_back().k = k;
  }
  variogram.block_length = std::max(shortest_block, divide_up(x.size(), most_blocks));
  for (std::size_t block = 0; block < x.size(); block += variogram.block_length) {
    for (Rung& rung : rungs) {
      const auto start_of = [&](std::size_t midpoint) {
        return std::min(midpoint - std::min(midpoint, rung.k / 2), x.size() - rung.k);
      };
      const std::size_t first = start_of(block);
      const std::span values = x.subspan(first, start_of(block + variogram.block_length) + rung.k - first);
      const auto [sum, count] =
          squared_increments(values, rung.k, static_cast<double>(rung.k) * variogram.trend, has_gaps);
      rung.block_sums.push_back(sum);
      rung.block_counts.push_back(count);
      rung.V += sum;
      rung.count += count;
    }
  }
  // Gaps can leave a lag with few increments.
  rungs.erase(std::ranges::find_if(rungs, [&](const Rung& rung) { return rung.count < increments / 3; }),
              rungs.end());
  for (Rung& rung : rungs) rung.V /= rung.count;
  return variogram;
}

}  // namespace monorun
