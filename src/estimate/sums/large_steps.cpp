#include "estimate/sums/large_steps.hpp"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/sums/large_steps.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

std::size_t find_large_step(std::span<const double> x, std::size_t n, double centre, double limit) {
  for (; n + width <= x.size(); n += width) {
    const Vector step = hn::LoadU(doubles, &x[n]) - hn::LoadU(doubles, &x[n - 1]) - hn::Set(doubles, centre);
    const auto usual = hn::Abs(step) <= hn::Set(doubles, limit);
    if (!hn::AllTrue(doubles, usual))
      return n + static_cast<std::size_t>(hn::FindFirstTrue(doubles, hn::Not(usual)));
  }
  while (n < x.size() && std::abs(x[n] - x[n - 1] - centre) <= limit) ++n;
  return n;
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

std::size_t next_large_step(std::span<const double> x, std::size_t first, double centre, double limit) {
  return MONORUN_KERNEL(find_large_step)(x, first, centre, limit);
}

}  // namespace monorun
#endif
