// The circular functions and their inverses. Included once for each target.
#if defined(MONORUN_SIMD_TRIGONOMETRIC_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MONORUN_SIMD_TRIGONOMETRIC_INL
#undef MONORUN_SIMD_TRIGONOMETRIC_INL
#else
#define MONORUN_SIMD_TRIGONOMETRIC_INL
#endif

#include "simd/exact-inl.hpp"
#include "simd/huge_angle.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

// All positive, so that taking away zero times each keeps the sign of -0.
inline constexpr std::array<double, 3> pi_parts{0x1.921fb54442d18p+1, 0x1.1a62633145c06p-53,
                                                0x1.c1cd129024e09p-106};

// Below this, three parts of pi leave full precision even next to a multiple of pi/2.
inline constexpr double huge_angle = 0x1p40;

// angle - half_turns pi, negated where the lowest bit of `parity` is set.
HWY_INLINE Vector without_half_turns(Vector angle, Vector half_turns, Vector parity) {
  for (const double part : pi_parts) angle = fused_minus(half_turns, splat(part), angle);
  return hn::Xor(angle, from_bits(hn::ShiftLeft<63>(bits_of(parity))));
}

// For |r| up to pi/2 + 0.001.
HWY_INLINE Vector sin_of_reduced(Vector r) {
  const Vector z = r * r;
  const Vector z2 = z * z;
  // Fit of (sin r - r) / r^3. The higher terms go in pairs, which shortens the dependency chain.
  const Vector lower = fused(polynomial(z, 2.7557319211579405e-06, -2.505210690578565e-08), z2,
                             polynomial(z, 0.008333333333333207, -0.00019841269841212506));
  const Vector upper = polynomial(z, 1.6058941091153879e-10, -7.643022146978932e-13, 2.7214530105787272e-15);
  const Vector ratio = fused(fused(upper, z2 * z2, lower), z, splat(-0.16666666666666666));
  // Making up for the rounding of z keeps the error before the last step under 2^-53, so no result exceeds 1.
  // Subtracting from +0 makes sin(-0) come out as -0.
  const Vector cube = fused(r, z, fused_minus(r, fused_minus(r, r, z), splat(0)));
  return fused(cube, ratio, r);
}

// Infinite angles have already given NaN.
HWY_NOINLINE inline Vector with_huge_angles_reduced(Vector angle, Vector reduced, unsigned quarter_turns) {
  std::array<double, width> angles{};
  std::array<double, width> results{};
  hn::StoreU(angle, doubles, angles.data());
  hn::StoreU(reduced, doubles, results.data());
  for (std::size_t i = 0; i < width; ++i) {
    const double size = std::abs(angles[i]);
    if (size > huge_angle && size < infinity) results[i] = reduce_huge_angle(angles[i], quarter_turns);
  }
  return hn::LoadU(doubles, results.data());
}

HWY_INLINE bool has_huge_angle(Vector size) {
  const Mask beyond = size > splat(huge_angle);
  return HWY_UNLIKELY(any_lane(beyond)) && any_lane(hn::And(beyond, size < splat(infinity)));
}

HWY_INLINE Vector sin_of(Vector x) {
  const Vector shifted = fused(x, splat(1 / pi), splat(integer_rounder));
  Vector r = without_half_turns(x, shifted - splat(integer_rounder), shifted);
  if (has_huge_angle(hn::Abs(x))) [[unlikely]]
    r = with_huge_angles_reduced(x, r, 0);
  return sin_of_reduced(r);
}

// cos x = sin(|x| + pi/2).
HWY_INLINE Vector cos_of(Vector x) {
  const Vector size = hn::Abs(x);
  const Vector shifted = fused(size, splat(1 / pi), splat(0.5)) + splat(integer_rounder);
  Vector r = without_half_turns(size, shifted - splat(integer_rounder) - splat(0.5), shifted);
  if (has_huge_angle(size)) [[unlikely]]
    r = with_huge_angles_reduced(size, r, 1);
  return sin_of_reduced(r);
}

HWY_INLINE Vector tan_of(Vector x) { return sin_of(x) / cos_of(x); }

// A whole number of eighths of a turn, plus or minus atan t with |t| <= 1/2.
HWY_INLINE Vector atan2_of(Vector y, Vector x) {
  const Mask steep = hn::Abs(y) > hn::Abs(x);
  Vector low = hn::IfThenElse(steep, hn::Abs(x), hn::Abs(y));
  Vector high = hn::IfThenElse(steep, hn::Abs(y), hn::Abs(x));
  const Mask both_infinite = hn::And(low == splat(infinity), high == splat(infinity));
  const Vector scale = hn::IfThenElse(low > splat(1), splat(0.5), splat(1));  // keeps low + high finite
  low = hn::IfThenElse(both_infinite, splat(1), low * scale);
  high = hn::IfThenElse(hn::Or(both_infinite, high == splat(0)), splat(1), high * scale);

  const Mask diagonal = low + low > high;
  const Vector t = hn::IfThenElse(diagonal, low - high, low) / hn::IfThenElse(diagonal, low + high, high);
  const Vector z = t * t;
  // Fit of (atan t - t) / t^3.
  const Vector ratio =
      polynomial(z, -0.33333333333332965, 0.19999999999899948, -0.1428571427616201, 0.11111110651424826,
                 -0.09090896065646017, 0.07692071418988398, -0.06663787631657701, 0.05858156937432103,
                 -0.05121424455084457, 0.041849904597902145, -0.027412249848442764, 0.010101927317969262);
  Vector rest = fused(t * z, ratio, t);

  const Mask leftward = has_minus_sign(x);
  Vector eighths = hn::IfThenElseZero(diagonal, splat(1));
  eighths = hn::IfThenElse(steep, splat(2) - eighths, eighths);
  eighths = hn::IfThenElse(leftward, splat(4) - eighths, eighths);
  rest = hn::IfThenElse(hn::Xor(steep, leftward), hn::Neg(rest), rest);
  return hn::CopySign(fused(eighths, splat(pi_parts[0] / 4), fused(eighths, splat(pi_parts[1] / 4), rest)),
                      y);
}

HWY_INLINE Vector atan_of(Vector x) { return atan2_of(x, splat(1)); }
HWY_INLINE Vector asin_of(Vector x) { return atan2_of(x, hn::Sqrt(fused_minus(x, x, splat(1)))); }
HWY_INLINE Vector acos_of(Vector x) { return atan2_of(hn::Sqrt(fused_minus(x, x, splat(1))), x); }

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
