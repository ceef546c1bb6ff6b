// Rounding, the cube root, the hypotenuse and the modulus. Included once for each target.
#if defined(MONORUN_SIMD_ALGEBRAIC_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MONORUN_SIMD_ALGEBRAIC_INL
#undef MONORUN_SIMD_ALGEBRAIC_INL
#else
#define MONORUN_SIMD_ALGEBRAIC_INL
#endif

#include "simd/exact-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

HWY_INLINE Vector round_of(Vector x) {
  const Vector size = hn::Abs(x);
  return hn::IfThenElse(size < splat(0x1p52), hn::CopySign((size + splat(0x1p52)) - splat(0x1p52), x), x);
}

HWY_INLINE Vector floor_of(Vector x) {
  const Vector nearest = round_of(x);
  return hn::IfThenElse(nearest > x, nearest - splat(1), nearest);
}

HWY_INLINE Vector ceil_of(Vector x) { return hn::Neg(floor_of(hn::Neg(x))); }

HWY_INLINE Vector cbrt_of(Vector x) {
  const Vector size = hn::Abs(x);
  const auto [mantissa, exponent] = decompose(size);
  const Vector third = rounded_product(exponent, 1.0 / 3);
  const Vector v = mantissa * power_of_two(fused_minus(third, splat(3), exponent));
  // A fit to 0.2% on 0.35 <= v <= 2.83, a step of Halley's method, and one of Newton's with an exact
  // residual.
  Vector root = polynomial(v, 0.41957425459315245, 1.028714788106393, -0.7182520500108198, 0.353189616674806,
                           -0.09252997595510758, 0.009732451459182296);
  const Vector cube = root * root * root;
  root = root * (fused(v, splat(2), cube) / fused(cube, splat(2), v));
  const Extended squared = exact_product(root, root);
  const Vector residual = fused_minus(squared.low, root, fused_minus(squared.high, root, v));
  root = root + residual / (splat(3) * squared.high);
  return hn::IfThenElse(hn::And(size > splat(0), size < splat(infinity)),
                        hn::CopySign(root * power_of_two(third), x), x);
}

HWY_INLINE Vector hypot_of(Vector x, Vector y) {
  const Mask steep = hn::Abs(y) > hn::Abs(x);
  const Vector low = hn::IfThenElse(steep, hn::Abs(x), hn::Abs(y));
  const Vector high = hn::IfThenElse(steep, hn::Abs(y), hn::Abs(x));
  // Keeps the larger square in the normal range.
  const Vector shift = hn::IfThenElse(high > splat(0x1p480), splat(-600),
                                      hn::IfThenElseZero(high < splat(0x1p-480), splat(600)));
  const Vector a = high * power_of_two(shift);
  const Vector b = low * power_of_two(shift);
  const Vector length = hn::Sqrt(fused(a, a, b * b)) * power_of_two(hn::Neg(shift));
  return hn::IfThenElse(hn::Or(low == splat(infinity), high == splat(infinity)), splat(infinity), length);
}

// The largest quotient that one step of the long division takes.
inline constexpr double division_radix = 0x1p50;

// Exact, since the rounded quotient leaves less than a divisor either way.
HWY_INLINE Vector division_step(Vector rest, Vector divisor) {
  const Vector quotient = (rest / divisor + splat(integer_rounder)) - splat(integer_rounder);
  const Vector left = fused_minus(quotient, divisor, rest);
  return hn::IfThenElse(rest < divisor, rest, left + hn::IfThenElseZero(left < splat(0), divisor));
}

HWY_INLINE Vector mod_of(Vector a, Vector b) {
  const Vector modulus = hn::Abs(b);
  Vector rest = nan_where(hn::Or(hn::Abs(a) == splat(infinity), b == splat(0)), hn::Abs(a));
  Vector divisor = modulus;
  while (true) {
    const Vector raised = divisor * splat(division_radix);
    if (!any_lane(rest > raised)) break;
    divisor = hn::IfThenElse(rest > raised, raised, divisor);
  }
  rest = division_step(rest, divisor);
  // Further steps change nothing in a lane that has finished.
  while (any_lane(divisor > modulus)) {
    divisor = hn::IfThenElse(divisor > modulus, divisor * splat(1 / division_radix), divisor);
    rest = division_step(rest, divisor);
  }
  const Mask wraps = hn::And(has_minus_sign(hn::Xor(a, b)), rest > splat(0));
  return hn::CopySign(hn::IfThenElse(wraps, modulus - rest, rest), b);
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
