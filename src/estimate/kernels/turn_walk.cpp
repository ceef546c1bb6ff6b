#include "estimate/kernels/turn_walk.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/kernels/turn_walk.cpp"
#include <hwy/foreach_target.h>

#include "estimate/kernels/lag_walk-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

std::vector<Turns> walk_series(std::span<const double> x, std::size_t k_max, Ties ties) {
  std::vector<Turns> turns;
  turns.reserve(k_max);
  for (const auto& totals : walk_lags<NoMeasure>(x, k_max, ties)) turns.push_back(totals.counts);
  return turns;
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

std::vector<Turns> walk_turns(std::span<const double> x, std::size_t k_max, Ties ties) {
  return MONORUN_KERNEL(walk_series)(x, k_max, ties);
}

}  // namespace monorun
#endif
