#include "estimate/extremes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/extremes.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

Extremes find_extremes(std::span<const double> x) {
  Vector low = hn::Set(doubles, infinity);
  Vector high = hn::Neg(low);
  Vector gaps = hn::Zero(doubles);
  std::size_t n = 0;
  for (; n + width <= x.size(); n += width) {
    const Vector values = hn::LoadU(doubles, &x[n]);
    // Min and Max treat NaN differently on each processor.
    low = hn::IfThenElse(values < low, values, low);
    high = hn::IfThenElse(values > high, values, high);
    gaps = hn::IfThenElse(hn::IsNaN(values), hn::Set(doubles, 1), gaps);
  }
  Extremes result{hn::GetLane(hn::MinOfLanes(doubles, low)), hn::GetLane(hn::MaxOfLanes(doubles, high)),
                  hn::GetLane(hn::MaxOfLanes(doubles, gaps)) > 0};
  for (const double value : x.subspan(n)) result = result.joined({value, value, std::isnan(value)});
  return result;
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

HWY_EXPORT(find_extremes);

Extremes extremes_of(std::span<const double> x) { return HWY_DYNAMIC_DISPATCH(find_extremes)(x); }

}  // namespace monorun
#endif
