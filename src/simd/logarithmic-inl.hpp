// Logarithms, the inverse hyperbolic functions and powers. Included once for each target.
#if defined(MONORUN_SIMD_LOGARITHMIC_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MONORUN_SIMD_LOGARITHMIC_INL
#undef MONORUN_SIMD_LOGARITHMIC_INL
#else
#define MONORUN_SIMD_LOGARITHMIC_INL
#endif

#include "simd/exponential-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

// Puts right the logarithm of an x that is not positive and finite.
HWY_INLINE Vector with_log_limits(Vector x, Vector logarithm) {
  const Vector limit = hn::IfThenElse(x == splat(0), splat(-infinity), nan_where(x < splat(0), x));
  return hn::IfThenElse(hn::And(x > splat(0), x < splat(infinity)), logarithm, limit);
}

// ln x + correction, for a correction near the rounding error.
// With s = f / (2 + f), ln(1 + f) = 2 atanh s, and 2 s = f - s f, whose leading term is exact.
HWY_INLINE Vector corrected_log(Vector x, Vector correction) {
  const auto [mantissa, exponent] = decompose(x);
  const Vector f = mantissa - splat(1);
  const Vector s = f / (mantissa + splat(1));
  const Vector z = s * s;
  const Vector z2 = z * z;
  // Fit of (2 atanh s - 2 s) / s^3.
  const Vector lower = fused(polynomial(z, 0.28571428744097693, 0.22222198421269884), z2,
                             polynomial(z, 0.6666666666666736, 0.3999999999940539));
  const Vector ratio =
      fused(polynomial(z, 0.1818357136433957, 0.15313886675602248, 0.14797464964876322), z2 * z2, lower);
  const Vector rest = fused_minus(s, fused_minus(z, ratio, f), fused(exponent, splat(ln2_low), correction));
  return with_log_limits(x, fused(exponent, splat(ln2_high), f) + rest);
}

HWY_INLINE Vector log_of(Vector x) { return corrected_log(x, splat(0)); }

HWY_INLINE Vector log1p_of(Vector x) {
  const Vector sum = splat(1) + x;
  return hn::CopySign(corrected_log(sum, (x - (sum - splat(1))) / sum), x);
}

// ln x to about 64 bits, for positive finite x. A power magnifies its error up to 745 times.
HWY_INLINE Extended extended_log(Vector x) {
  const auto [mantissa, exponent] = decompose(x);
  const Vector f = mantissa - splat(1);
  const Vector inverse = splat(1) / (mantissa + splat(1));
  const Vector rough = f * inverse;
  const Extended s{rough, fused_minus(rough, f, fused_minus(rough, splat(2), f)) * inverse};
  const Extended z = extended_product(s, s);
  // Fit of (2 atanh s - 2 s - 2 s^3 / 3) / s^5.
  const Vector higher =
      polynomial(z.high, 0.39999999999999974, 0.2857142857144668, 0.22222222217218018, 0.18181818903897076,
                 0.1538455486183784, 0.13336386262319333, 0.1167355852602356, 0.1199856888229398);
  const Extended two_thirds{splat(0x1.5555555555555p-1), splat(0x1.5555555555555p-55)};
  const Vector ratio = fused(z.high, higher, two_thirds.high);
  const Vector ratio_low =
      fused(z.high, higher, two_thirds.high - ratio) + fused(z.low, higher, two_thirds.low);
  const Extended curved = extended_product(extended_product(s, z), {ratio, ratio_low});
  const Extended linear = exact_sum(exponent * splat(ln2_high), s.high + s.high);
  const Extended sum = exact_sum(linear.high, curved.high);
  const Vector lows = fused(exponent, splat(ln2_low), fused(s.low, splat(2), curved.low));
  return exact_sum(sum.high, (linear.low + sum.low) + lows);
}

// Rounded only at the end, so that powers of the base give whole numbers.
HWY_INLINE Vector log_times(Vector x, double factor_high, double factor_low) {
  const Extended product = extended_product(extended_log(x), {splat(factor_high), splat(factor_low)});
  return with_log_limits(x, product.high + product.low);
}

HWY_INLINE Vector log2_of(Vector x) { return log_times(x, 0x1.71547652b82fep+0, 0x1.777d0ffda0d24p-56); }
HWY_INLINE Vector log10_of(Vector x) { return log_times(x, 0x1.bcb7b1526e50ep-2, 0x1.95355baaafad3p-57); }

// ln(1 + excess) for an excess of about 2 x, which may have overflowed where x is large.
HWY_INLINE Vector hyperbolic_angle(Vector x, Vector excess) {
  const Mask large = x > splat(0x1p60);
  return log1p_of(hn::IfThenElse(large, x, excess)) + hn::IfThenElseZero(large, splat(std::numbers::ln2));
}

HWY_INLINE Vector asinh_of(Vector x) {
  const Vector size = hn::Abs(x);
  const Vector excess = fused(size, size / (splat(1) + hn::Sqrt(fused(x, x, splat(1)))), size);
  return hn::CopySign(hyperbolic_angle(size, excess), x);
}

HWY_INLINE Vector acosh_of(Vector x) {
  const Vector excess = (x - splat(1)) + hn::Sqrt(fused(x, x, splat(-1)));
  return nan_where(x < splat(1), hyperbolic_angle(x, excess));
}

HWY_INLINE Vector atanh_of(Vector x) {
  const Vector size = hn::Abs(x);
  return hn::CopySign(splat(0.5) * log1p_of((size + size) / (splat(1) - size)), x);
}

// True for infinity too.
HWY_INLINE Mask is_whole(Vector x) {
  const Vector size = hn::Abs(x);
  return hn::Or(size >= splat(0x1p52), (size + splat(0x1p52)) - splat(0x1p52) == size);
}

HWY_INLINE Vector pow_of(Vector x, Vector y) {
  const Vector size = hn::Abs(x);
  const Extended logarithm = extended_log(size);
  const Extended product = exact_product(with_log_limits(size, logarithm.high), y);
  const Vector low =
      hn::IfThenElseZero(hn::Abs(product.high) < splat(exp_limit), fused(logarithm.low, y, product.low));
  Vector power = times_exp(splat(1), {at_least(at_most(product.high, exp_limit), -exp_limit), low});

  const Mask whole = is_whole(y);
  const Mask gives_one = hn::Or(hn::Or(y == splat(0), x == splat(1)), hn::And(x == splat(-1), whole));
  power = hn::IfThenElse(gives_one, splat(1), power);
  const Mask odd = hn::AndNot(is_whole(y * splat(0.5)), whole);
  power = hn::IfThenElse(odd, hn::CopySign(power, x), power);
  return nan_where(hn::AndNot(whole, hn::And(x < splat(0), size < splat(infinity))), power);
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
