#pragma once

#include <memory>

#include "equations/line.hpp"
#include "equations/scheme.hpp"
#include "tasks/paths/simulator.hpp"

namespace monorun {

// What a study file says of a user's own model.
struct CustomChoices {
  std::vector<equations::Line> model, grid;
  std::vector<std::vector<double>> axes;  // for each line of the grid
  bool may_leave_parameters_unused = false;
};

// Throws InputError for a mistake.
std::shared_ptr<const Simulator> make_equation_simulator(const CustomChoices& choices,
                                                         const Recipes& recipes);

}  // namespace monorun
