// Exact steps that the vector functions are made of. Included once for each target.
// The functions' polynomials are least-squares fits at Chebyshev nodes, weighted by their effect on the
// result. Each coefficient was rounded to a double before the higher ones were fitted again.
#if defined(MONORUN_SIMD_EXACT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MONORUN_SIMD_EXACT_INL
#undef MONORUN_SIMD_EXACT_INL
#else
#define MONORUN_SIMD_EXACT_INL
#endif

#include <cstdint>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

using Mask = hn::Mask<Doubles>;
inline constexpr hn::RebindToUnsigned<Doubles> bit_patterns;
using BitPatterns = hn::Vec<decltype(bit_patterns)>;

HWY_INLINE BitPatterns bits_of(Vector x) { return hn::BitCast(bit_patterns, x); }
HWY_INLINE Vector from_bits(BitPatterns bits) { return hn::BitCast(doubles, bits); }
HWY_INLINE bool any_lane(Mask mask) { return !hn::AllFalse(doubles, mask); }

HWY_INLINE Vector nan_where(Mask mask, Vector x) { return hn::IfThenElse(mask, splat(missing), x); }

// These keep NaN. What hn::Min and hn::Max do with it depends on the target.
HWY_INLINE Vector at_most(Vector x, double limit) {
  return hn::IfThenElse(x > splat(limit), splat(limit), x);
}
HWY_INLINE Vector at_least(Vector x, double limit) {
  return hn::IfThenElse(x < splat(limit), splat(limit), x);
}

// True for -0 too.
HWY_INLINE Mask has_minus_sign(Vector x) { return hn::CopySignToAbs(splat(1), x) < splat(0); }

// Added to a number below 2^51 in size, it leaves the nearest integer in the low bits.
inline constexpr double integer_rounder = 0x1.8p52;

HWY_INLINE Vector rounded_product(Vector x, double factor) {
  return fused(x, splat(factor), splat(integer_rounder)) - splat(integer_rounder);
}

// For whole exponents from -1022 to 1023.
HWY_INLINE Vector power_of_two(Vector exponent) {
  return from_bits(hn::ShiftLeft<52>(bits_of(exponent + splat(integer_rounder + 1023))));
}

// In two steps, so that the result can overflow or be subnormal.
HWY_INLINE Vector times_power_of_two(Vector x, Vector exponent) {
  const Vector first = rounded_product(exponent, 0.5);
  return x * power_of_two(first) * power_of_two(exponent - first);
}

// mantissa 2^exponent, with the mantissa within a factor sqrt(2) of 1.
struct Decomposed {
  Vector mantissa, exponent;
};

// For positive finite x.
HWY_INLINE Decomposed decompose(Vector x) {
  const Mask subnormal = x < splat(0x1p-1022);
  const BitPatterns lowest = bits_of(splat(std::numbers::sqrt2 / 2));
  const BitPatterns bits =
      bits_of(hn::IfThenElse(subnormal, x * splat(0x1p54), x)) + (bits_of(splat(1)) - lowest);
  const Vector biased = from_bits(hn::Or(hn::ShiftRight<52>(bits), bits_of(splat(0x1p52))));
  return {from_bits(hn::And(bits, hn::Set(bit_patterns, (std::uint64_t{1} << 52) - 1)) + lowest),
          biased - hn::IfThenElse(subnormal, splat(0x1p52 + 1023 + 54), splat(0x1p52 + 1023))};
}

// The sum high + low, which holds more digits than a double.
struct Extended {
  Vector high, low;
};

// Needs |larger| >= |smaller|, or larger = 0.
HWY_INLINE Extended exact_sum(Vector larger, Vector smaller) {
  const Vector sum = larger + smaller;
  return {sum, (larger - sum) + smaller};
}

HWY_INLINE Extended exact_product(Vector a, Vector b) {
  const Vector product = a * b;
  return {product, fused(a, b, hn::Neg(product))};
}

HWY_INLINE Extended extended_product(Extended a, Extended b) {
  const Extended leading = exact_product(a.high, b.high);
  return {leading.high, fused(a.low, b.high, fused(a.high, b.low, leading.low))};
}

// The high part has 42 bits, so that its product with any exponent is exact.
inline constexpr double ln2_high = 0x1.62e42fefa3800p-1;
inline constexpr double ln2_low = 0x1.ef35793c76730p-45;

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
