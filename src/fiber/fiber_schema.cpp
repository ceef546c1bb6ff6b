#include "fiber/fiber_schema.hpp"

namespace monorun {
namespace {

// The checksums of stored studies depend on their order, and on their place before the curves.
std::vector<Field> fields_with_ranges() {
  std::vector<Field> fields(series_fields().begin(), series_fields().end());
  fields.insert(fields.begin() + static_cast<std::ptrdiff_t>(field_index(fields, "L")),
                {{"sigma1_std", "Throwing range along the belt: standard deviation of xi1"},
                 {"sigma2_std", "Throwing range across the belt: standard deviation of xi2"},
                 {"sigma1_drift", "Throwing range along the belt, from the drift of the angle"},
                 {"sigma2_drift", "Throwing range across the belt, from the drift of the angle"},
                 {"sigma1_se", "Standard error of sigma1_drift"},
                 {"sigma2_se", "Standard error of sigma2_drift"}});
  return fields;
}

}  // namespace

const Schema& fiber_schema() {
  static const std::vector<Field> fields = fields_with_ranges();
  static const Schema schema{
      .parameters = {{"A", "True diffusion constant of the angle"},
                     {"v", "Belt speed over production speed"},
                     {"epsilon", "Scale separation of the smooth model"},
                     {"sigma1", "True throwing range along the belt"},
                     {"sigma2", "True throwing range across the belt"},
                     {"R", "Stiffness of the smooth model; K = A / R"}},
      .derived = {},
      .channels = {{"xi1",
                    "Position along the belt, seen from the nozzle; on the belt it is xi1 - v dt sample"},
                   {"xi2", "Position across the belt"},
                   {"alpha", "Simulated angle of the fiber, unwrapped"}},
      .fields = fields,
      .true_A = "A",
      .own_summaries = {{"sigma1_std", "sigma1"},
                        {"sigma2_std", "sigma2"},
                        {"sigma1_drift", "sigma1"},
                        {"sigma2_drift", "sigma2"}}};
  return schema;
}

PathResult result_of(FiberEstimate estimate) {
  const auto& [along, across] = estimate.ranges;
  return {std::move(estimate.angle), {along.std, across.std, along.drift, across.drift, along.se, across.se}};
}

}  // namespace monorun
