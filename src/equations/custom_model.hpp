#pragma once

#include <memory>

#include "equations/line.hpp"
#include "equations/scheme.hpp"
#include "model/model.hpp"

namespace monorun {

// What a study file says of a user's own model.
struct CustomChoices {
  std::vector<equations::Line> model, grid;
  Axes axes;                                // for each line of the grid
  std::optional<equations::Scheme> scheme;  // empty: the best that the noise allows
  bool may_leave_parameters_unused = false;
};

// Throws InputError for a mistake.
std::shared_ptr<const Model> make_custom_model(CustomChoices choices);

}  // namespace monorun
