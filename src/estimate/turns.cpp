#include "estimate/turns.hpp"

#include <algorithm>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/turns.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

// The number of n < pairs for which the bits n and n + k differ.
std::size_t count_changes(const Bits& bits, std::size_t pairs, std::size_t k) {
  constexpr hn::RebindToUnsigned<Doubles> words;
  const int shift = static_cast<int>(k % 64);
  auto counts = hn::Zero(words);
  std::size_t i = 0;
  for (; i + width <= pairs / 64; i += width) {
    const std::uint64_t* later = &bits[i + k / 64];
    const auto shifted = hn::ShiftRightSame(hn::LoadU(words, later), shift) |
                         hn::ShiftLeftSame(hn::ShiftLeft<1>(hn::LoadU(words, later + 1)), 63 - shift);
    counts = counts + hn::PopulationCount(hn::LoadU(words, &bits[i]) ^ shifted);
  }
  std::size_t total = hn::GetLane(hn::SumOfLanes(words, counts));
  for (std::size_t n = 64 * i; n < pairs; n += 64)
    total += hwy::PopCount((bits[n / 64] ^ bits_at(bits, n + k)) & low_bits(pairs - n));
  return total;
}

// Walks 64 subseries at a time, each remembering its last sign across ties.
Turns count_with_ties_and_gaps(const Signs& d, const Bits* present, std::size_t count, std::size_t k,
                               Ties ties) {
  Turns result;
  for (std::size_t column = 0; column < k; column += 64) {
    std::uint64_t last_rose = 0;
    std::uint64_t last_fell = 0;
    std::uint64_t has_last = 0;
    for (std::size_t n = column; n < count; n += k) {
      std::uint64_t measured = low_bits(std::min(k - column, count - n));
      if (present != nullptr) measured &= bits_at(*present, n) & bits_at(*present, n + k);
      const std::uint64_t fell = bits_at(d.falls, n) & measured;
      const std::uint64_t rose = ~(fell | bits_at(d.level, n)) & measured;
      const std::uint64_t counted = ties == Ties::skip ? rose | fell : measured;
      const std::uint64_t skipped = measured & ~counted;
      result.measured += hwy::PopCount(measured);
      result.counted += hwy::PopCount(counted);
      result.pairs += hwy::PopCount(counted & has_last);
      result.turns += hwy::PopCount((rose & last_fell) | (fell & last_rose));
      result.ties += hwy::PopCount(measured & ~(rose | fell));
      last_rose = rose | (last_rose & skipped);
      last_fell = fell | (last_fell & skipped);
      has_last = counted | (has_last & skipped);
    }
  }
  return result;
}

}  // namespace

Turns count_all(const Signs& d, const Bits* present, std::size_t values, std::size_t k, Ties ties) {
  const std::size_t count = values - k;
  if (present != nullptr || d.any_level) return count_with_ties_and_gaps(d, present, count, k, ties);
  return {count, count, count - k, count_changes(d.falls, count - k, k)};
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

HWY_EXPORT(count_all);

Turns count_turns(const Signs& signs, const Bits* present, std::size_t values, std::size_t k, Ties ties) {
  return HWY_DYNAMIC_DISPATCH(count_all)(signs, present, values, k, ties);
}

}  // namespace monorun
#endif
