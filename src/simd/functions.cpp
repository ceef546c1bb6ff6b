#include "simd/functions.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/functions.cpp"
#include <hwy/foreach_target.h>

#include "simd/algebraic-inl.hpp"
#include "simd/exponential-inl.hpp"
#include "simd/logarithmic-inl.hpp"
#include "simd/special-inl.hpp"
#include "simd/trigonometric-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

template <Vector (*function)(Vector)>
void unary(const double* a, const double* /*b*/, double* to, std::size_t count) {
  for (std::size_t i = 0; i < count; i += width)
    hn::Store(function(hn::Load(doubles, a + i)), doubles, to + i);
}

template <Vector (*function)(Vector, Vector)>
void binary(const double* a, const double* b, double* to, std::size_t count) {
  for (std::size_t i = 0; i < count; i += width) {
    hn::Store(function(hn::Load(doubles, a + i), hn::Load(doubles, b + i)), doubles, to + i);
  }
}

}  // namespace

FunctionKernel function_kernel(Function function) {
  switch (function) {
    case Function::sin: return unary<sin_of>;
    case Function::cos: return unary<cos_of>;
    case Function::tan: return unary<tan_of>;
    case Function::asin: return unary<asin_of>;
    case Function::acos: return unary<acos_of>;
    case Function::atan: return unary<atan_of>;
    case Function::sinh: return unary<sinh_of>;
    case Function::cosh: return unary<cosh_of>;
    case Function::tanh: return unary<tanh_of>;
    case Function::asinh: return unary<asinh_of>;
    case Function::acosh: return unary<acosh_of>;
    case Function::atanh: return unary<atanh_of>;
    case Function::exp: return unary<exp_of>;
    case Function::expm1: return unary<expm1_of>;
    case Function::log: return unary<log_of>;
    case Function::log1p: return unary<log1p_of>;
    case Function::log2: return unary<log2_of>;
    case Function::log10: return unary<log10_of>;
    case Function::cbrt: return unary<cbrt_of>;
    case Function::erf: return unary<erf_of>;
    case Function::erfc: return unary<erfc_of>;
    case Function::i0: return unary<i0_of>;
    case Function::i1: return unary<i1_of>;
    case Function::floor: return unary<floor_of>;
    case Function::ceil: return unary<ceil_of>;
    case Function::round: return unary<round_of>;
    case Function::atan2: return binary<atan2_of>;
    case Function::pow: return binary<pow_of>;
    case Function::hypot: return binary<hypot_of>;
    case Function::mod: return binary<mod_of>;
  }
  return nullptr;
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

FunctionKernel kernel_of(Function function) { return MONORUN_KERNEL(function_kernel)(function); }

}  // namespace monorun
#endif
