#include "estimate/variogram.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "estimate/squares.hpp"

namespace monorun {
namespace {

constexpr std::size_t most_blocks = 256;
constexpr std::size_t shortest_block = 64;
constexpr std::size_t tile_size = 4096;  // stays in the first-level cache for all rungs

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

// Adds the increments with midpoints from `begin` to `end` to each rung's latest block.
void add_tile(std::span<const double> x, std::size_t begin, std::size_t end, bool has_gaps,
              Variogram& variogram) {
  for (Rung& rung : variogram.rungs) {
    const auto start_of = [&](std::size_t midpoint) {
      return std::min(midpoint - std::min(midpoint, rung.k / 2), x.size() - rung.k);
    };
    const std::span values = x.subspan(start_of(begin), start_of(end) + rung.k - start_of(begin));
    const auto [sum, count] =
        squared_increments(values, rung.k, static_cast<double>(rung.k) * variogram.trend, has_gaps);
    rung.block_sums.back() += sum;
    rung.block_counts.back() += count;
    rung.V += sum;
    rung.count += count;
  }
}

}  // namespace

Variogram measure_variogram(std::span<const double> x, std::size_t k_max, bool has_gaps) {
  Variogram variogram;

  const double increments = survey(x, has_gaps, variogram);
  std::vector<Rung>& rungs = variogram.rungs;
  for (std::size_t k = 1; k <= k_max && static_cast<double>(k) * spans_needed <= increments;
       k += std::max<std::size_t>(1, (k + 2) / 5)) {
    rungs.emplace_back().k = k;
  }
  variogram.block_length = std::max(shortest_block, divide_up(x.size(), most_blocks));
  for (std::size_t block = 0; block < x.size(); block += variogram.block_length) {
    for (Rung& rung : rungs) {
      rung.block_sums.push_back(0);
      rung.block_counts.push_back(0);
    }
    const std::size_t end = block + variogram.block_length;
    for (std::size_t tile = block; tile < end; tile += tile_size)
      add_tile(x, tile, std::min(tile + tile_size, end), has_gaps, variogram);
  }
  // Gaps can leave a lag with few increments.
  rungs.erase(std::ranges::find_if(rungs, [&](const Rung& rung) { return rung.count < increments / 3; }),
              rungs.end());
  for (Rung& rung : rungs) rung.V /= rung.count;
  return variogram;
}

}  // namespace monorun
