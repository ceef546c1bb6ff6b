#include "estimate/sums/moments.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/sums/moments.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"
#include "simd/pair.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

TrendMoments moments_with_gaps(std::span<const double> x) {
  Sum counts;
  Sum times;
  Sum values;
  Sum squares;
  Sum products;
  std::array<double, sum_lanes> last{};
  const std::size_t whole = x.size() / sum_lanes * sum_lanes;
  std::fill(std::ranges::copy(x.subspan(whole), last.begin()).out, last.end(), missing);
  const Vector one = splat(1);
  Vector next_time = hn::Iota(doubles, 0);
  for (std::size_t n = 0; n <= whole; n += sum_lanes) {
    prefetch(x, n + 512);
    const double* const row = n < whole ? &x[n] : last.data();
#pragma GCC unroll 4
    for (std::size_t part = 0; part < sum_parts; ++part, next_time = next_time + splat(width)) {
      const Vector rise = hn::LoadU(doubles, row + part * width) - splat(x[0]);
      const auto is_gap = hn::IsNaN(rise);
      const Vector time = hn::IfThenZeroElse(is_gap, next_time);
      const Vector value = hn::IfThenZeroElse(is_gap, rise);
      counts.add(part, hn::IfThenZeroElse(is_gap, one), one);
      times.add(part, time, one);
      values.add(part, value, one);
      squares.add(part, time, time);
      products.add(part, time, value);
    }
  }
  const double count = counts.total();
  if (count == 0) return {};
  return {squares.total() - times.total() * times.total() / count,
          products.total() - times.total() * values.total() / count};
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {
namespace {

TrendMoments moments_without_gaps(std::span<const double> x) {
  const auto count = static_cast<double>(x.size());
  const std::size_t pairs = x.size() / 2;
  const double reach = (count - 1) / 2;
  std::array<Pair, 2> sums{};  // two in turn hide the latency of the addition
  std::array weights{Pair{reach, reach - 1}, Pair{reach - 2, reach - 3}};
  std::size_t n = 0;
  for (; n + 4 <= pairs; n += 4) {
    for (std::size_t i = 0; i < 2; ++i) {
      const Pair mirrored = pair_at(&x[x.size() - 2 - n - 2 * i]);
      sums[i] += (Pair{mirrored[1], mirrored[0]} - pair_at(&x[n + 2 * i])) * weights[i];
      weights[i] -= 4;
    }
  }
  double first = sums[0][0];
  for (; n < pairs; ++n) first += (x[x.size() - 1 - n] - x[n]) * (reach - static_cast<double>(n));
  return {count * (square(count) - 1) / 12, (first + sums[0][1]) + (sums[1][0] + sums[1][1])};
}

}  // namespace

TrendMoments moments_of(std::span<const double> x, bool has_gaps) {
  return has_gaps ? MONORUN_KERNEL(moments_with_gaps)(x) : moments_without_gaps(x);
}

}  // namespace monorun
#endif
