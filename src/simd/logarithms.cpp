#include "simd/logarithms.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/logarithms.cpp"
#include <hwy/foreach_target.h>

#include "simd/logarithmic-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

void find_logarithms(const double* x, double* to, std::size_t count) {
  for (std::size_t i = 0; i < count; i += width) hn::Store(log_of(hn::Load(doubles, x + i)), doubles, to + i);
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

void take_logarithms(const double* x, double* to, std::size_t count) {
  MONORUN_KERNEL(find_logarithms)(x, to, count);
}

}  // namespace monorun
#endif
