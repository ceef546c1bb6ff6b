#include "estimate/variogram.hpp"

#include <algorithm>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/variogram.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

// The sum of (to[n] - from[n] - shift)^2 over the terms that are not NaN, and their number.
std::pair<double, double> shifted_squares(const double* from, const double* to, std::size_t count,
                                          double shift) {
  std::array<Sum, 2> sums;
  std::size_t gaps = 0;
  std::size_t n = 0;
  for (; n + 2 * sum_lanes <= count; n += 2 * sum_lanes) {
#pragma GCC unroll 8
    for (std::size_t part = 0; part < 2 * sum_parts; ++part) {
      const Vector d = hn::LoadU(doubles, to + n + part * width) -
                       hn::LoadU(doubles, from + n + part * width) - hn::Set(doubles, shift);
      const auto gap = hn::IsNaN(d);
      gaps += hn::CountTrue(doubles, gap);
      sums[part / sum_parts].add(part % sum_parts, hn::IfThenZeroElse(gap, d), hn::IfThenZeroElse(gap, d));
    }
  }
  double total = sums[0].total() + sums[1].total();
  for (; n < count; ++n) {
    const double d = to[n] - from[n] - shift;
    if (std::isnan(d)) {
      ++gaps;
    } else {
      total += d * d;
    }
  }
  return {total, static_cast<double>(count - gaps)};
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

HWY_EXPORT(shifted_squares);

namespace {

constexpr std::size_t most_blocks = 256;
constexpr std::size_t shortest_block = 64;

// Sets the trend and the gap rate from the unbroken stretches, and returns the number of increments in them.
double survey(std::span<const double> x, Variogram& variogram) {
  const auto is_gap = [](double value) { return std::isnan(value); };
  double travel = 0;
  double increments = 0;
  double stretches = 0;
  for (auto first = std::ranges::find_if_not(x, is_gap); first != x.end(); ++stretches) {
    const auto end = std::find_if(first, x.end(), is_gap);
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
  const double increments = survey(x, variogram);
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
      const auto [sum, count] = HWY_DYNAMIC_DISPATCH(shifted_squares)(
          x.data() + first, x.data() + first + rung.k, start_of(block + variogram.block_length) - first,
          static_cast<double>(rung.k) * variogram.trend);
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
#endif
