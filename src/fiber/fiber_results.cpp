#include "fiber/fiber_results.hpp"

namespace monorun {

// The checksums of stored studies depend on their order.
Fields throwing_range_fields() {
  static const std::vector<Field> fields{
      {"sigma1_std", "Throwing range along the belt: standard deviation of xi1"},
      {"sigma2_std", "Throwing range across the belt: standard deviation of xi2"},
      {"sigma1_drift", "Throwing range along the belt, from the drift of the angle"},
      {"sigma2_drift", "Throwing range across the belt, from the drift of the angle"},
      {"sigma1_se", "Standard error of sigma1_drift"},
      {"sigma2_se", "Standard error of sigma2_drift"}};
  return fields;
}

PathResult result_of(FiberEstimate estimate) {
  const auto& [along, across] = estimate.ranges;
  return {std::move(estimate.angle), {along.std, across.std, along.drift, across.drift, along.se, across.se}};
}

}  // namespace monorun
