#include "estimate/signs.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/signs.cpp"
#include <hwy/foreach_target.h>

#include "estimate/extremes.hpp"
#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

constexpr hn::Repartition<std::uint16_t, Doubles> keys;
constexpr std::size_t key_width = hn::MaxLanes(keys);
constexpr std::size_t stretch = 256;  // keys between looks for a tie

template <class D, class Mask>
HWY_INLINE std::uint64_t to_bits(D d, Mask mask) {
  std::uint64_t bits = 0;
  hn::StoreMaskBits(d, mask, reinterpret_cast<std::uint8_t*>(&bits));
  return bits;
}

// The top bits of two vectors of keys. With AVX2, Highway would use pext, which takes AMD's Zen 1 and 2 so
// long that a whole study runs five times slower.
HWY_INLINE void store_top_bits(hn::Vec<decltype(keys)> first, hn::Vec<decltype(keys)> second,
                               std::uint8_t* to) {
#if HWY_TARGET == HWY_AVX2
  const int bits =
      _mm256_movemask_epi8(_mm256_permute4x64_epi64(_mm256_packs_epi16(first.raw, second.raw), 0xD8));
  std::memcpy(to, &bits, sizeof(bits));
#else
  constexpr hn::RebindToSigned<decltype(keys)> signed_keys;
  hn::StoreMaskBits(signed_keys, hn::BitCast(signed_keys, first) < hn::Zero(signed_keys), to);
  hn::StoreMaskBits(signed_keys, hn::BitCast(signed_keys, second) < hn::Zero(signed_keys),
                    to + key_width / 8);
#endif
}

// Decides the `open` bits of the word that starts at n, from the values themselves.
void decide(std::span<const double> x, std::size_t n, std::size_t k, std::uint64_t open, Signs& out) {
  std::uint64_t falls = 0;
  std::uint64_t level = 0;
  const std::size_t left = x.size() - std::min(x.size(), n + k);
  open &= low_bits(left);
  if (left >= 64 && hwy::PopCount(open) > 4) {
    for (std::size_t i = 0; i < 64; i += width) {
      const Vector from = hn::LoadU(doubles, &x[n + i]);
      const Vector to = hn::LoadU(doubles, &x[n + k + i]);
      falls |= to_bits(doubles, to < from) << i;
      level |= to_bits(doubles, to == from) << i;
    }
  } else {
    for (; open != 0; open &= open - 1) {
      const auto i = static_cast<std::size_t>(std::countr_zero(open));
      falls |= static_cast<std::uint64_t>(x[n + k + i] < x[n + i]) << i;
      level |= static_cast<std::uint64_t>(x[n + k + i] == x[n + i]) << i;
    }
  }
  out.falls[n / 64] |= falls;
  if (level == 0) return;
  out.level[n / 64] = level;
  out.any_level = true;
}

HWY_INLINE void settle_ties(std::span<const double> x, const std::uint16_t* key, std::size_t first,
                            std::size_t k, Signs& out) {
  std::array<std::uint64_t, stretch / 64> equal{};
  unsigned words = 0;
  const auto same = [&](std::size_t n) HWY_ATTR {
    return hn::VecFromMask(keys, hn::Load(keys, key + n) == hn::LoadU(keys, key + n + k));
  };
#pragma GCC unroll 16
  for (std::size_t i = 0; i < stretch; i += 2 * key_width)
    store_top_bits(same(first + i), same(first + i + key_width),
                   reinterpret_cast<std::uint8_t*>(equal.data()) + i / 8);
  for (std::size_t word = 0; word < equal.size(); ++word)
    words |= static_cast<unsigned>(equal[word] != 0) << word;
  for (; words != 0; words &= words - 1) {
    const auto word = static_cast<std::size_t>(std::countr_zero(words));
    decide(x, first + 64 * word, k, equal[word], out);
  }
}

// True if two keys were equal.
HWY_INLINE bool store_falls(const std::uint16_t* from, const std::uint16_t* to, std::uint8_t* falls) {
  auto smallest = hn::Set(keys, 1);
#pragma GCC unroll 16
  for (std::size_t i = 0; i < stretch; i += 2 * key_width) {
    const auto first = hn::LoadU(keys, to + i) - hn::Load(keys, from + i);
    const auto second = hn::LoadU(keys, to + i + key_width) - hn::Load(keys, from + i + key_width);
    smallest = hn::Min(smallest, hn::Min(first, second));
    store_top_bits(first, second, falls + i / 8);
  }
  return !hn::AllFalse(keys, smallest == hn::Zero(keys));
}

}  // namespace

void find_signs(std::span<const double> x, const std::uint16_t* key, std::size_t k, std::size_t count,
                Signs& out) {
  auto* falls = reinterpret_cast<std::uint8_t*>(out.falls.data());
  // Ties are looked for afterwards, so that a wrongly guessed branch does not hold up the comparisons.
  for (std::size_t block = 0; block < count; block += 64 * stretch) {
    std::uint64_t tied = 0;
    const std::size_t stretches = std::min<std::size_t>(64, divide_up(count - block, stretch));
    for (std::size_t i = 0, n = block; i < stretches; ++i, n += stretch) {
      tied |= static_cast<std::uint64_t>(store_falls(key + n, key + n + k, falls + n / 8)) << i;
    }
    for (; tied != 0; tied &= tied - 1)
      settle_ties(x, key, block + stretch * static_cast<std::size_t>(std::countr_zero(tied)), k, out);
  }
}

// Each operation keeps the order of the values, so unequal keys are ordered as their values are.
void make_keys(std::span<const double> x, double origin, double scale, std::uint16_t* key) {
  constexpr double rounder = 0x1.8p52;  // adding it leaves the nearest integer in the low bits
  for (const double value : x)
    *key++ = static_cast<std::uint16_t>(std::bit_cast<std::uint64_t>((value - origin) * scale + rounder));
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

HWY_EXPORT(find_signs);
HWY_EXPORT(make_keys);

SignFinder::SignFinder(std::size_t most_values, std::size_t k_max)
    : k_max_(k_max), lines_(most_values / 32 + 10), signs_{make_bits(most_values), make_bits(most_values)} {}

bool SignFinder::load(std::span<const double> x) {
  x_ = x;
  // Two values within k_max lie in one piece or in neighbouring ones.
  const std::size_t piece = std::max<std::size_t>(k_max_, 128);
  Extremes previous;
  Extremes all;
  double widest = 0;
  for (std::size_t first = 0; first < x.size(); first += piece) {
    const Extremes current = extremes_of(x.subspan(first, std::min(piece, x.size() - first)));
    widest = std::max(widest, previous.joined(current).range());
    all = all.joined(current);
    previous = current;
  }
  // Across long gaps the series can travel further than rounding allows. Equal keys are always safe.
  const double scale = 32000 / widest;
  if (scale * all.range() < 1e15) {
    HWY_DYNAMIC_DISPATCH(make_keys)(x, all.low, scale, reinterpret_cast<std::uint16_t*>(lines_.data()));
  } else {
    std::ranges::fill(lines_, Line{});
  }
  return all.has_gaps;
}

const Signs& SignFinder::find(std::size_t k, std::size_t count) {
  if (std::exchange(signs_.any_level, false)) std::ranges::fill(signs_.level, 0);
  HWY_DYNAMIC_DISPATCH(find_signs)
  (x_, reinterpret_cast<const std::uint16_t*>(lines_.data()), k, count, signs_);
  return signs_;
}

}  // namespace monorun
#endif
