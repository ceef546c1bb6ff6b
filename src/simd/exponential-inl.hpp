// The exponential and hyperbolic functions. Included once for each target.
#if defined(MONORUN_SIMD_EXPONENTIAL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MONORUN_SIMD_EXPONENTIAL_INL
#undef MONORUN_SIMD_EXPONENTIAL_INL
#else
#define MONORUN_SIMD_EXPONENTIAL_INL
#endif

#include "simd/exact-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

// Beyond this, e^x overflows or vanishes with any factor that is used here.
inline constexpr double exp_limit = 760;

// Fit of (e^r - 1 - r) / r^2 on |r| <= ln(2) / 2. The higher terms go in pairs, for a shorter dependency
// chain.
HWY_INLINE Vector exp_curvature(Vector r) {
  const Vector r2 = r * r;
  const Vector lower = fused(polynomial(r, 0.008333333333321445, 0.0013888888888877447), r2,
                             polynomial(r, 0.16666666666666677, 0.04166666666666668));
  const Vector upper = fused(polynomial(r, 2.755724380751889e-06, 2.75572592197061e-07,
                                        2.5109169541356204e-08, 2.091949499659684e-09),
                             r2, polynomial(r, 0.00019841269886554226, 2.4801587340607243e-05));
  return fused(fused(upper, r2 * r2, lower), r, splat(0.5));
}

// e^x = (1 + excess) 2^exponent.
struct Exponential {
  Vector excess, exponent;
};

// For |x| <= exp_limit.
HWY_INLINE Exponential exponential_parts(Vector x) {
  const Vector exponent = rounded_product(x, std::numbers::log2e);
  const Vector r = fused_minus(exponent, splat(ln2_low), fused_minus(exponent, splat(ln2_high), x));
  return {fused(r * r, exp_curvature(r), r), exponent};
}

// factor e^x for |x| <= exp_limit, with little more error than one rounding, even where e^x alone overflows.
HWY_INLINE Vector times_exp(Vector factor, Extended x) {
  const Vector exponent = rounded_product(x.high, std::numbers::log2e);
  const Vector r_high = fused_minus(exponent, splat(ln2_high), x.high);
  const Vector r_low = fused_minus(exponent, splat(ln2_low), x.low);
  const Vector r = r_high + r_low;
  const Extended linear = exact_sum(splat(1), r_high);
  const Vector rest = fused(r * r, exp_curvature(r), linear.low + r_low);
  return times_power_of_two(fused(factor, linear.high, factor * rest), exponent);
}

HWY_INLINE Vector exp_of(Vector x) {
  const Exponential parts = exponential_parts(at_least(at_most(x, exp_limit), -exp_limit));
  return times_power_of_two(splat(1) + parts.excess, parts.exponent);
}

// Beyond this, 1 is lost beside e^x, and e^-x beside 1.
inline constexpr double exp_dwarfs_one = 40;

// For |x| <= exp_dwarfs_one.
HWY_INLINE Vector minus_one(Exponential parts) {
  const Vector power = power_of_two(parts.exponent);
  return fused(power, parts.excess, power - splat(1));
}

HWY_INLINE Vector halved(Exponential parts) {
  return times_power_of_two(splat(1) + parts.excess, parts.exponent - splat(1));
}

HWY_INLINE Vector expm1_of(Vector x) {
  const Exponential parts = exponential_parts(at_least(at_most(x, exp_limit), -exp_dwarfs_one));
  const Vector large = times_power_of_two(splat(1) + parts.excess, parts.exponent);
  return hn::CopySign(hn::IfThenElse(x > splat(exp_dwarfs_one), large, minus_one(parts)), x);
}

HWY_INLINE Vector sinh_of(Vector x) {
  const Vector size = at_most(hn::Abs(x), exp_limit);
  const Exponential parts = exponential_parts(size);
  const Vector grown = minus_one(parts);
  const Vector moderate = splat(0.5) * (grown + grown / (grown + splat(1)));
  return hn::CopySign(hn::IfThenElse(size > splat(exp_dwarfs_one), halved(parts), moderate), x);
}

HWY_INLINE Vector cosh_of(Vector x) {
  const Vector rising = halved(exponential_parts(at_most(hn::Abs(x), exp_limit)));
  return rising + splat(0.25) / rising;
}

HWY_INLINE Vector tanh_of(Vector x) {
  const Vector grown = minus_one(exponential_parts(at_most(hn::Abs(x + x), exp_dwarfs_one)));
  return hn::CopySign(grown / (grown + splat(2)), x);
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
