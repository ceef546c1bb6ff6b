#pragma once

#include "sensitivity/indices.hpp"
#include "task/design.hpp"

namespace monorun {

// Sobol's indices of a study, as `monorun sensitivity` reports them.
struct DesignSensitivity {
  std::vector<std::string> names, ranges;
  Indices indices, half_widths;
  double noise_share = 0, unexplained_share = 0;
  std::size_t points = 0, paths = 0;
  std::vector<std::string> notes;
};

// Of the means of the values at each point. Throws InputError where the study can't support them, and says
// what would.
DesignSensitivity sensitivity_of_design(const Design& design, const std::vector<Moments>& replicates);

}  // namespace monorun
