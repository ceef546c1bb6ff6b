// Vector arithmetic that gives the same bits on every target. Included once for each target.
#if defined(MONORUN_SIMD_MATH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MONORUN_SIMD_MATH_INL
#undef MONORUN_SIMD_MATH_INL
#else
#define MONORUN_SIMD_MATH_INL
#endif

#include <hwy/base.h>

// Each emulated operation is a loop. Forced into the kernels before they are simplified, these loops would
// take as long to compile as both real targets together.
#undef HWY_INLINE
#undef HWY_FLATTEN
#if HWY_TARGET == HWY_EMU128 || !defined(__OPTIMIZE__)
#define HWY_INLINE inline
#define HWY_FLATTEN
#else
#define HWY_INLINE inline __attribute__((always_inline))
#define HWY_FLATTEN __attribute__((flatten))
#endif

#include <hwy/highway.h>

#include <array>
#include <cmath>
#include <span>

#include "base/numbers.hpp"
#include "simd/dispatch.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, 8>;
using Vector = hn::Vec<Doubles>;
inline constexpr Doubles doubles;
inline constexpr std::size_t width = hn::MaxLanes(doubles);

// a b + c, rounded once even where the processor has no such instruction.
template <class V>
HWY_INLINE V fused(V a, V b, V c) {
#if HWY_TARGET == HWY_EMU128
  for (std::size_t i = 0; i < hn::MaxLanes(hn::DFromV<V>()); ++i)
    a.raw[i] = std::fma(a.raw[i], b.raw[i], c.raw[i]);
  return a;
#else
  return hn::MulAdd(a, b, c);
#endif
}

// c - a b, rounded once.
template <class V>
HWY_INLINE V fused_minus(V a, V b, V c) {
#if HWY_TARGET == HWY_EMU128
  return fused(hn::Neg(a), b, c);
#else
  return hn::NegMulAdd(a, b, c);
#endif
}

// Coefficients start at the constant term.
template <class V, class... Higher>
HWY_INLINE V polynomial(V x, hn::TFromV<V> constant, Higher... higher) {
  const V first = hn::Set(hn::DFromV<V>(), constant);
  if constexpr (sizeof...(higher) == 0) {
    return first;
  } else {
    return fused(polynomial(x, higher...), x, first);
  }
}

// The same for several arguments in step. A processor looks too few operations ahead to overlap whole
// polynomials by itself.
template <class V, std::size_t count, class... Higher>
HWY_INLINE std::array<V, count> polynomials(const std::array<V, count>& x, hn::TFromV<V> constant,
                                            Higher... higher) {
  const V first = hn::Set(hn::DFromV<V>(), constant);
  std::array<V, count> sums;
  if constexpr (sizeof...(higher) > 0) sums = polynomials(x, higher...);
#pragma GCC unroll 8
  for (std::size_t i = 0; i < count; ++i)
    sums[i] = sizeof...(higher) == 0 ? first : fused(sums[i], x[i], first);
  return sums;
}

// Good to 1e-15 for |angle| up to 1e12, where Highway's own functions stop at 39000.
template <class V>
HWY_INLINE void cos_and_sin(V angle, V& cos, V& sin) {
  const hn::DFromV<V> d;
  const hn::RebindToUnsigned<decltype(d)> bits;
  const V rounder = hn::Set(d, 0x1.8p52);  // adding it leaves the nearest integer in the low bits
  const V shifted = fused(angle, hn::Set(d, 1 / pi), rounder);
  const V half_turns = shifted - rounder;
  const V x = fused_minus(half_turns, hn::Set(d, 1.2246467991473532e-16),
                          fused_minus(half_turns, hn::Set(d, pi), angle));
  const V flip = hn::BitCast(d, hn::ShiftLeft<63>(hn::BitCast(bits, shifted)));
  const V z = x * x;
  // Chebyshev fits on |x| <= pi/2.
  cos = hn::Xor(flip, polynomial(z, 1.0, -0.4999999999999997, 0.04166666666666388, -0.001388888888877299,
                                 2.4801587277414926e-05, -2.755731639102575e-07, 2.0876561839933163e-09,
                                 -1.1462901901757276e-11, 4.608977003001797e-14));
  sin = hn::Xor(flip, x) * polynomial(z, 1.0, -0.16666666666666666, 0.008333333333333186,
                                      -0.00019841269841208676, 2.7557319211229606e-06, -2.505210689056952e-08,
                                      1.605894087848656e-10, -7.643026557971632e-13, 2.7215749422983443e-15);
}

HWY_INLINE Vector splat(double value) { return hn::Set(doubles, value); }

// Has a value come to the second-level cache during other work, if there is one at that place.
HWY_INLINE void prefetch(std::span<const double> x, std::size_t place) {
  if (place < x.size()) __builtin_prefetch(&x[place], 0, 2);
}

// Sums run in eight lanes on every target, so that their rounding does not depend on the vector width.
inline constexpr std::size_t sum_lanes = 8;
inline constexpr std::size_t sum_parts = sum_lanes / width;

struct Sum {
  HWY_INLINE void add(std::size_t part, Vector a, Vector b) { parts[part] = fused(a, b, parts[part]); }
  [[nodiscard]] HWY_INLINE double total() const {
    std::array<double, sum_lanes> x{};
    for (std::size_t i = 0; i < sum_parts; ++i) hn::StoreU(parts[i], doubles, x.data() + i * width);
    return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
  }

  std::array<Vector, sum_parts> parts{};
};

inline constexpr hn::RebindToSigned<Doubles> whole_numbers;
using Counts = hn::Vec<decltype(whole_numbers)>;

HWY_INLINE Counts minus_one_if(hn::Mask<Doubles> holds) {
  return hn::VecFromMask(whole_numbers, hn::RebindMask(whole_numbers, holds));
}
HWY_INLINE std::uint32_t bits_of(hn::Mask<Doubles> holds) {
  std::array<std::uint8_t, 8> bits{};
  hn::StoreMaskBits(doubles, holds, bits.data());
  return bits[0];
}
HWY_INLINE double total_of(Counts counts) {
  return static_cast<double>(hn::GetLane(hn::SumOfLanes(whole_numbers, counts)));
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
