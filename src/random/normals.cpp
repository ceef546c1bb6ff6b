#include "random/normals.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "random/normals.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

// Each 32-bit Philox word sits in a 64-bit lane, whose upper half is junk. The multiply ignores that half,
// and leaves its product in place, which saves the shuffles that packed words need.
constexpr hn::RebindToUnsigned<Doubles> wide;
constexpr hn::Repartition<std::uint32_t, Doubles> words;
constexpr hn::Repartition<std::int32_t, Doubles> integers;
constexpr hn::Repartition<float, Doubles> floats;
constexpr hn::Half<decltype(floats)> half;
using Wide = hn::Vec<decltype(wide)>;
using Floats = hn::Vec<decltype(floats)>;
using Words = hn::Vec<decltype(words)>;

constexpr std::size_t rounds = 10;
constexpr std::size_t blocks_at_once = 4;  // in the polynomials
// Independent chains hide the multiplier's latency, as long as the registers hold them.
constexpr std::size_t chains = HWY_TARGET == HWY_AVX2 ? 3 : 4;

struct Keys {
  std::array<Wide, rounds> low, high;
  Wide replicate, tag;
};

// Lane i gets stream first + i, or the last one.
HWY_INLINE Keys schedule(std::span<const Stream> streams, std::size_t first) {
  std::array<std::uint64_t, width> key{};
  std::array<std::uint64_t, width> replicate{};
  std::array<std::uint64_t, width> tag{};
  for (std::size_t i = 0; i < width; ++i) {
    const Stream& stream = streams[std::min(first + i, streams.size() - 1)];
    key[i] = stream.key;
    replicate[i] = stream.replicate;
    tag[i] = stream.tag;
  }
  Keys keys;
  keys.replicate = hn::LoadU(wide, replicate.data());
  keys.tag = hn::LoadU(wide, tag.data());
  keys.low[0] = hn::LoadU(wide, key.data());
  keys.high[0] = hn::ShiftRight<32>(keys.low[0]);
  for (std::size_t round = 1; round < rounds; ++round) {
    keys.low[round] = keys.low[round - 1] + hn::Set(wide, 0x9E3779B9U);
    keys.high[round] = keys.high[round - 1] + hn::Set(wide, 0xBB67AE85U);
  }
  return keys;
}

HWY_INLINE Wide swap_halves(Wide x) { return hn::BitCast(wide, hn::Shuffle2301(hn::BitCast(words, x))); }

HWY_INLINE Wide times(Wide x, std::uint32_t factor) {
  return hn::MulEven(hn::BitCast(words, x), hn::Set(words, factor));
}

HWY_INLINE Words low_words(Wide upper, Wide lower) {
  return hn::ConcatEven(words, hn::BitCast(words, upper), hn::BitCast(words, lower));
}

// Salmon et al., "Parallel random numbers: as easy as 1, 2, 3" (2011).
constexpr std::array<std::uint32_t, 2> factors{0xD2511F53U, 0xCD9E8D57U};

HWY_INLINE void philox_round(std::array<Wide, 4>& x, Wide low_key, Wide high_key) {
  const Wide first = times(x[0], factors[0]);
  const Wide second = times(x[2], factors[1]);
  x = {hn::Xor3(swap_halves(second), x[1], low_key), second, hn::Xor3(swap_halves(first), x[3], high_key),
       first};
}

// The last round, with words 0 and 2 packed for the radii, and 1 and 3 for the angles.
HWY_INLINE void last_round(const std::array<Wide, 4>& x, Words packed_keys, Words& radius_bits,
                           Words& angle_bits) {
  const Wide first = times(x[0], factors[0]);
  const Wide second = times(x[2], factors[1]);
  radius_bits = hn::Xor3(hn::ConcatOdd(words, hn::BitCast(words, first), hn::BitCast(words, second)),
                         low_words(x[3], x[1]), packed_keys);
  angle_bits = low_words(first, second);
}

using FloatGroup = std::array<Floats, blocks_at_once>;

// -2 ln u for u = (top 31 bits + 1/2) / 2^31.
HWY_INLINE void square_radii(const Words* bits, Floats* radii) {
  FloatGroup t;
  FloatGroup exponents;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < blocks_at_once; ++i) {
    const Floats u = fused(hn::ConvertTo(floats, hn::BitCast(integers, hn::ShiftRight<1>(bits[i]))),
                           hn::Set(floats, 0x1p-31F), hn::Set(floats, 0x1p-32F));
    // u = 2^exponent (1 + t), with 1 + t within a factor sqrt(2) of 1.
    const auto exponent = hn::ShiftRight<23>(hn::BitCast(integers, u) - hn::Set(integers, 0x3f3504f3));
    t[i] = hn::BitCast(floats, hn::BitCast(integers, u) - hn::ShiftLeft<23>(exponent)) - hn::Set(floats, 1);
    exponents[i] = hn::ConvertTo(floats, exponent);
  }
  // Chebyshev fit of -2 ln(1 + t) / t.
  const FloatGroup ratios =
      polynomials(t, -1.99999995F, 0.999999928F, -0.666683866F, 0.500027044F, -0.399118667F, 0.331559858F,
                  -0.299548026F, 0.285385164F, -0.170666261F);
#pragma GCC unroll 4
  for (std::size_t i = 0; i < blocks_at_once; ++i)
    radii[i] = fused(exponents[i], hn::Set(floats, -1.38629436F), t[i] * ratios[i]);
}

// Box-Muller. The angle covers half a circle, and the radius word's spare bit picks which half.
HWY_INLINE void box_muller(Floats squared, Words radius_bits, Words angle_bits, Floats& along_cos,
                           Floats& along_sin) {
  const Floats r = hn::Xor(hn::Sqrt(squared), hn::BitCast(floats, hn::ShiftLeft<31>(radius_bits)));
  const Floats x = hn::ConvertTo(floats, hn::BitCast(integers, angle_bits)) * hn::Set(floats, 0x1p-32F);
  const Floats z = x * x;
  // Chebyshev fits of cos(pi x) and sin(pi x) / x on |x| <= 1/2.
  along_cos = r * polynomial(z, 0.999999953F, -4.9347928F, 4.05841079F, -1.33187297F, 0.219682424F);
  along_sin = r * (x * polynomial(z, 3.14159264F, -5.16771008F, 2.55007739F, -0.598290411F, 0.0776559122F));
}

// The words of `count` calls, rounded up to `chains`, where call i has the blocks first + i * step.
// Unless the low half of a block number `carries`, the compiler can lift much of two rounds out of the loop.
template <bool carries>
HWY_INLINE void philox(const Keys& keys, Wide first, std::uint64_t step, std::size_t count,
                       Words* HWY_RESTRICT radius_bits, Words* HWY_RESTRICT angle_bits) {
  const Wide high_half = swap_halves(first);
  const Words packed_keys = low_words(keys.high.back(), keys.low.back());
  for (std::size_t i = 0; i < count; i += chains) {
    std::array<std::array<Wide, 4>, chains> x;
#pragma GCC unroll 4
    for (auto& block : x) {
      block = {first, carries ? swap_halves(first) : high_half, keys.replicate, keys.tag};
      first = first + hn::Set(wide, step);
    }
#pragma GCC unroll 10
    for (std::size_t round = 0; round + 1 < rounds; ++round) {
#pragma GCC unroll 4
      for (auto& block : x) philox_round(block, keys.low[round], keys.high[round]);
    }
#pragma GCC unroll 4
    for (std::size_t j = 0; j < chains; ++j) {
      last_round(x[j], packed_keys, radius_bits[i + j], angle_bits[i + j]);
    }
  }
}

// Calls store(i, normal 0, ..., normal 3) for i < count. Three short loops, as the processor overlaps their
// iterations far better than those of one long chain.
template <class Store>
HWY_INLINE void draw(const Keys& keys, Wide first, std::uint64_t step, std::size_t count, Store store) {
  constexpr std::size_t room = 64;
  std::array<Words, room + chains> radius_bits;
  std::array<Words, room + chains> angle_bits;
  std::array<Floats, room> radii;
  for (std::size_t done = 0; done < count; done += room) {
    const std::size_t calls = std::min(room, count - done);
    const std::size_t filled = divide_up(calls, blocks_at_once) * blocks_at_once;
    const Wide start = first + hn::Set(wide, step * done);
    if (hn::AllTrue(wide, hn::ShiftRight<32>(start) ==
                              hn::ShiftRight<32>(start + hn::Set(wide, step * room)))) [[likely]] {
      philox<false>(keys, start, step, filled, radius_bits.data(), angle_bits.data());
    } else {
      philox<true>(keys, start, step, filled, radius_bits.data(), angle_bits.data());
    }
    for (std::size_t i = 0; i < calls; i += blocks_at_once) square_radii(&radius_bits[i], &radii[i]);
    for (std::size_t i = 0; i < calls; ++i) {
      Floats even;
      Floats odd;
      box_muller(radii[i], radius_bits[i], angle_bits[i], even, odd);
      store(done + i, hn::LowerHalf(half, even), hn::LowerHalf(half, odd), hn::UpperHalf(half, even),
            hn::UpperHalf(half, odd));
    }
  }
}

}  // namespace

void along(const Stream& stream, std::int64_t first_block, std::span<float> out) {
  const Wide first = hn::Iota(wide, 0) + hn::Set(wide, static_cast<std::uint64_t>(first_block));
  constexpr std::size_t stride = width * normals_per_block;
  draw(schedule({&stream, 1}, 0), first, width, out.size() / stride,
       [out](std::size_t i, auto... normals)
           HWY_ATTR { hn::StoreInterleaved4(normals..., half, &out[i * stride]); });
}

// With one first block for all streams, or one for each.
void across(std::span<const Stream> streams, std::span<const std::uint64_t> first_blocks,
            std::span<float> out) {
  constexpr std::size_t stride = max_lanes * normals_per_block;
  for (std::size_t lane = 0; lane < streams.size(); lane += width) {
    const Wide first =
        first_blocks.size() == 1 ? hn::Set(wide, first_blocks[0]) : hn::LoadU(wide, &first_blocks[lane]);
    draw(schedule(streams, lane), first, 1, out.size() / stride,
         [out, lane](std::size_t i, auto... normals) HWY_ATTR {
           float* row = &out[i * stride + lane];
           ((hn::StoreU(normals, half, row), row += max_lanes), ...);
         });
  }
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

void draw_along(const Stream& stream, std::int64_t first_block, std::span<float> out) {
  MONORUN_KERNEL(along)(stream, first_block, out);
}

void draw_across(std::span<const Stream> streams, std::int64_t first_block, std::span<float> out) {
  MONORUN_KERNEL(across)(streams, std::array{static_cast<std::uint64_t>(first_block)}, out);
}

void draw_apart(std::span<const Stream> streams, std::span<const std::uint64_t> first_blocks,
                std::span<float> out) {
  MONORUN_KERNEL(across)(streams, first_blocks, out);
}

}  // namespace monorun
#endif
