// The error functions and the modified Bessel functions. Included once for each target.
#if defined(MONORUN_SIMD_SPECIAL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MONORUN_SIMD_SPECIAL_INL
#undef MONORUN_SIMD_SPECIAL_INL
#else
#define MONORUN_SIMD_SPECIAL_INL
#endif

#include "simd/exponential-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

// Fit of erf(x) / x - 1 on |x| <= 1.
HWY_INLINE Vector erf_excess(Vector x) {
  return polynomial(x * x, 0.12837916709551256, -0.3761263890318347, 0.11283791670943219,
                    -0.026866170643026575, 0.005223977605729029, -0.000854832591965114, 0.0001205529346521502,
                    -1.4924712509522804e-05, 1.6447154868122808e-06, -1.6206608356867929e-07,
                    1.3712628814674872e-08, -7.783072047256754e-10);
}

// For x >= 1/2.
HWY_INLINE Vector erfc_tail(Vector x) {
  x = at_most(x, 27.5);  // the result has vanished by then
  // Fit of (x + 1/2) e^(x^2) erfc x, which is so flat that the rounding of its argument hardly matters.
  const Vector flat = polynomial(
      (x - splat(3)) / (x + splat(3)), 0.6265040291348648, -0.06781055306229065, -0.02378114717672211,
      0.06482257935138942, -0.05963683170779638, 0.03415401367163253, -0.01188525745642853,
      0.0012646959144326764, 0.0009443451459152625, -0.0003899161991849034, -5.2579652338762834e-05,
      6.255004996926797e-05, 2.473536308552813e-06, -1.0051662952922865e-05, -3.617988169839213e-07,
      1.73937076817072e-06, 1.6975111501249203e-07, -3.1260325282128666e-07, -5.8555696092588874e-08,
      5.378664724197974e-08, 1.0616797548587234e-08, -6.90285107022559e-09);
  return times_exp(flat / (x + splat(0.5)), exact_product(hn::Neg(x), x));
}

HWY_INLINE Vector erf_of(Vector x) {
  const Vector size = hn::Abs(x);
  return hn::CopySign(hn::IfThenElse(size < splat(1), fused(size, erf_excess(size), size),
                                     splat(1) - erfc_tail(at_most(size, 6))),
                      x);
}

HWY_INLINE Vector erfc_of(Vector x) {
  const Vector tail = erfc_tail(hn::Abs(x));
  return hn::IfThenElse(hn::Abs(x) < splat(0.5), fused_minus(x, erf_excess(x), splat(1) - x),
                        hn::IfThenElse(x < splat(0), splat(2) - tail, tail));
}

// The Bessel functions I have three fits. The first is in x^2. The others are of sqrt(x) e^-x I(x), which is
// nearly flat.
inline constexpr double bessel_middle_start = 2;
inline constexpr double bessel_far_start = 12.5;
inline constexpr double bessel_overflow = 720;

HWY_INLINE Vector bessel_middle_argument(Vector x) { return (x - splat(5)) / (x + splat(5)); }

HWY_INLINE Vector bessel_from_fits(Vector x, Vector near, Vector middle, Vector far) {
  const Vector flat = hn::IfThenElse(x < splat(bessel_far_start), middle, far);
  return hn::IfThenElse(x < splat(bessel_middle_start), near, times_exp(flat / hn::Sqrt(x), {x, splat(0)}));
}

HWY_INLINE Vector i0_of(Vector x) {
  const Vector size = at_most(hn::Abs(x), bessel_overflow);
  const Vector near = polynomial(size * size, 1.0, 0.25, 0.015624999999999981, 0.0004340277777778795,
                                 6.781684027567528e-06, 6.781684050397491e-08, 4.709501385408063e-10,
                                 2.4028605746518794e-12, 9.37415118895462e-15, 3.040480114160278e-17);
  const Vector middle = polynomial(
      bessel_middle_argument(size), 0.41040973364000877, -0.02715624963269434, 0.03920137987423299,
      -0.058692656632900284, 0.07542835160848937, -0.05280229489240078, -0.044651458795376096,
      0.16338383394909822, -0.15608179785449394, 0.0007583027946673044, 0.07461301637151, 0.04308816169703921,
      -0.09424490451804193, -0.030140131240569808, 0.03624442007876825, 0.07425422944261872,
      -0.011344971184023753, -0.05079748037667799, -0.05272592737606746, 0.02865092239549019,
      0.056642091662383875, 0.022627903835246328, -0.04419441715539646, -0.010434468290578577);
  const Vector far = polynomial(
      splat(1) / size, 0.3989422804014328, 0.04986778504996935, 0.028050629214955762, 0.029219366913270747,
      0.044749322187035895, 0.08974771034219052, 0.2988796715453959, -3.4294647772465487, 176.90470105072814,
      -5415.298195871403, 124267.41832259267, -2082408.8644445192, 25130037.99939533, -211053023.08996755,
      1161298480.40922, -3718009224.7516327, 5172982875.636845);
  return bessel_from_fits(size, near, middle, far);
}

HWY_INLINE Vector i1_of(Vector x) {
  const Vector size = at_most(hn::Abs(x), bessel_overflow);
  const Vector near = size * polynomial(size * size, 0.5, 0.06249999999999992, 0.002604166666667341,
                                        5.425347222035655e-05, 6.781684052736909e-07, 5.651401510105524e-09,
                                        3.3640100977964374e-11, 1.499770900019023e-13, 5.47941995624492e-16);
  const Vector middle =
      polynomial(bessel_middle_argument(size), 0.36665313531273847, 0.07091284795996461, -0.08823592867058161,
                 0.11575729225694584, -0.14355811322597423, 0.13083836923100203, -0.03137515987798028,
                 -0.10954039477776688, 0.1331773727934176, 0.008980011201485772, -0.09375900248373552,
                 -0.01981367566863597, 0.08353652191990703, 0.03615449685686544, -0.0502143661620835,
                 -0.06323193917676725, 0.008158371998189404, 0.059012149767961326, 0.04143684521529739,
                 -0.024330158942127294, -0.05615266820192519, -0.01988742575980543, 0.030844625897197532,
                 0.022529218608058222);
  const Vector far = polynomial(
      splat(1) / size, 0.3989422804014326, -0.14960335515039563, -0.046751048573736215, -0.04090713839332327,
      -0.05753130990202762, -0.11003939497905288, -0.3289741198565637, 2.730049765011134, -154.64776495419147,
      4775.133021695762, -110740.02794289062, 1868433.1318051578, -22635144.837300215, 190163821.00083694,
      -1042171328.5449264, 3302534122.4023137, -4504364165.687482);
  return hn::CopySign(bessel_from_fits(size, near, middle, far), x);
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
