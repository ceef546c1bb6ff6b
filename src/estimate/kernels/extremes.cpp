#include "estimate/kernels/extremes.hpp"

#include <bit>
#include <cstdint>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/kernels/extremes.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

namespace {

// Min and Max treat NaN differently on each processor. These keep the second value, as x86 does.
HWY_INLINE Vector lower_of(Vector value, Vector low) {
  return HWY_TARGET <= HWY_AVX2 ? hn::Min(value, low) : hn::IfThenElse(value < low, value, low);
}
HWY_INLINE Vector higher_of(Vector value, Vector high) {
  return HWY_TARGET <= HWY_AVX2 ? hn::Max(value, high) : hn::IfThenElse(value > high, value, high);
}

}  // namespace

Extremes find_extremes(std::span<const double> x) {
  Vector low = hn::Set(doubles, infinity);
  Vector high = hn::Neg(low);
  Vector other_low = low;  // two in turn hide the latency
  Vector other_high = high;
  auto gaps = hn::IsNaN(low);
  std::size_t n = 0;
  for (; n + 2 * width <= x.size(); n += 2 * width) {
    __builtin_prefetch(&x[n] + 512);
    const Vector values = hn::LoadU(doubles, &x[n]);
    const Vector others = hn::LoadU(doubles, &x[n + width]);
    low = lower_of(values, low);
    high = higher_of(values, high);
    other_low = lower_of(others, other_low);
    other_high = higher_of(others, other_high);
    gaps = hn::Or(gaps, hn::Or(hn::IsNaN(values), hn::IsNaN(others)));
  }
  Extremes result{hn::GetLane(hn::MinOfLanes(doubles, hn::Min(low, other_low))),
                  hn::GetLane(hn::MaxOfLanes(doubles, hn::Max(high, other_high))),
                  !hn::AllFalse(doubles, gaps)};
  for (const double value : x.subspan(n)) result = result.joined({value, value, std::isnan(value)});
  return result;
}

std::size_t find_gap(std::span<const double> x, std::size_t n) {
  constexpr std::size_t span = 32;  // mostly reaches the next of frequent gaps, so the branch is foreseen
  for (; n + span <= x.size(); n += span) {
    __builtin_prefetch(&x[n] + 512);
    std::uint32_t gaps = 0;
#pragma GCC unroll 16
    for (std::size_t i = 0; i < span; i += width)
      gaps |= bits_of(hn::IsNaN(hn::LoadU(doubles, &x[n + i]))) << i;
    if (gaps != 0) return n + static_cast<std::size_t>(std::countr_zero(gaps));
  }
  while (n < x.size() && !std::isnan(x[n])) ++n;
  return n;
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

Extremes extremes_of(std::span<const double> x) { return MONORUN_KERNEL(find_extremes)(x); }

std::size_t next_gap(std::span<const double> x, std::size_t first) {
  return MONORUN_KERNEL(find_gap)(x, first);
}

}  // namespace monorun
#endif
