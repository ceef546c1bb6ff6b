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

// The number of bits below `count` that are set in word(0), word(64), ...
template <class Word>
HWY_INLINE std::size_t count_set(std::size_t count, Word word) {
  std::size_t total = 0;
  for (std::size_t i = 0; i < count / 64; ++i) total += hwy::PopCount(word(i));
  return total + hwy::PopCount(word(count / 64) & low_bits(count % 64));
}

// Walks 64 subseries at a time, each remembering its last sign across ties.
Turns count_with_ties_and_gaps(const Increments& d, const Bits* present, std::size_t count, std::size_t k,
                               Ties ties) {
  Turns result;
  for (std::size_t column = 0; column < k; column += 64) {
    std::uint64_t last_rose = 0;
    std::uint64_t last_fell = 0;
    std::uint64_t has_last = 0;
    for (std::size_t n = column; n < count; n += k) {
      std::uint64_t measured = low_bits(std::min(k - column, count - n));
      if (present != nullptr) measured &= bits_at(*present, n) & bits_at(*present, n + k);
      const std::uint64_t rose = bits_at(d.rises, n) & measured;
      const std::uint64_t fell = bits_at(d.falls, n) & measured;
      const std::uint64_t counted = ties == Ties::skip ? rose | fell : measured;
      const std::uint64_t skipped = measured & ~counted;
      result.measured += hwy::PopCount(measured);
      result.counted += hwy::PopCount(counted);
      result.pairs += hwy::PopCount(counted & has_last);
      result.turns += hwy::PopCount((rose & last_fell) | (fell & last_rose));
      last_rose = rose | (last_rose & skipped);
      last_fell = fell | (last_fell & skipped);
      has_last = counted | (has_last & skipped);
    }
  }
  return result;
}

}  // namespace

Turns count_all(const Increments& d, const Bits* present, std::size_t values, std::size_t k, Ties ties) {
  const std::size_t count = values - k;
  if (present != nullptr ||
      count_set(count, [&](std::size_t i) { return d.rises[i] | d.falls[i]; }) != count) {
    return count_with_ties_and_gaps(d, present, count, k, ties);
  }
  const std::size_t turns =
      count_set(count - k, [&](std::size_t i) { return d.rises[i] ^ bits_at(d.rises, 64 * i + k); });
  return {count, count, count - k, turns};
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

HWY_EXPORT(count_all);

Turns count_turns(const Increments& increments, const Bits* present, std::size_t values, std::size_t k,
                  Ties ties) {
  return HWY_DYNAMIC_DISPATCH(count_all)(increments, present, values, k, ties);
}

}  // namespace monorun
#endif
