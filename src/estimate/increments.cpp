#include "estimate/increments.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/increments.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

constexpr std::size_t block_size = 1024;

// Eight increments: a byte of each sign.
template <bool has_gaps>
HWY_INLINE void add_eight(const double* from, const double* to, Sum& sum, std::uint8_t& rises,
                          std::uint8_t& falls) {
  unsigned up = 0;
  unsigned down = 0;
#pragma GCC unroll 4
  for (std::size_t part = 0; part < sum_parts; ++part) {
    Vector d = hn::LoadU(doubles, to + part * width) - hn::LoadU(doubles, from + part * width);
    if constexpr (has_gaps) d = hn::IfThenZeroElse(hn::IsNaN(d), d);
    sum.add(part, d, d);
    std::array<std::uint8_t, 8> mask{};
    hn::StoreMaskBits(doubles, d > hn::Zero(doubles), mask.data());
    up |= unsigned{mask[0]} << (part * width);
    hn::StoreMaskBits(doubles, d < hn::Zero(doubles), mask.data());
    down |= unsigned{mask[0]} << (part * width);
  }
  rises = static_cast<std::uint8_t>(up);
  falls = static_cast<std::uint8_t>(down);
}

// `count` is a multiple of 32. Four sums in turn hide the latency of the addition.
template <bool has_gaps>
double add_block(const double* from, const double* to, std::size_t count, std::uint8_t* rises,
                 std::uint8_t* falls) {
  std::array<Sum, 4> sums;
  for (std::size_t byte = 0; byte < count / 8; byte += 4) {
#pragma GCC unroll 4
    for (std::size_t j = 0; j < 4; ++j) {
      add_eight<has_gaps>(from + 8 * (byte + j), to + 8 * (byte + j), sums[j], rises[byte + j],
                          falls[byte + j]);
    }
  }
  for (std::size_t part = 0; part < sum_parts; ++part) {
    sums[0].parts[part] =
        (sums[0].parts[part] + sums[1].parts[part]) + (sums[2].parts[part] + sums[3].parts[part]);
  }
  return sums[0].total();
}

}  // namespace

void measure(std::span<const double> x, bool has_gaps, std::size_t first_lag, std::span<Increments> out) {
  const auto add = has_gaps ? add_block<true> : add_block<false>;
  for (Increments& increments : out) increments.sum_of_squares = 0;
  for (std::size_t first = 0; first + first_lag < x.size(); first += block_size) {
    for (std::size_t j = 0; j < out.size() && first + first_lag + j < x.size(); ++j) {
      const double* from = &x[first];
      const double* to = from + first_lag + j;
      const std::size_t count = std::min(block_size, x.size() - first - first_lag - j);
      const std::size_t whole = count / 32 * 32;
      auto* rises = reinterpret_cast<std::uint8_t*>(out[j].rises.data()) + first / 8;
      auto* falls = reinterpret_cast<std::uint8_t*>(out[j].falls.data()) + first / 8;
      out[j].sum_of_squares += add(from, to, whole, rises, falls);
      if (whole == count) continue;
      std::array<double, 32> last_from{};
      std::array<double, 32> last_to{};
      std::copy(from + whole, from + count, last_from.begin());
      std::copy(to + whole, to + count, last_to.begin());
      out[j].sum_of_squares +=
          add(last_from.data(), last_to.data(), 32, rises + whole / 8, falls + whole / 8);
    }
  }
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

HWY_EXPORT(measure);

void measure_increments(std::span<const double> x, bool has_gaps, std::size_t first_lag,
                        std::span<Increments> out) {
  HWY_DYNAMIC_DISPATCH(measure)(x, has_gaps, first_lag, out);
}

}  // namespace monorun
#endif
