#pragma once

#include <memory>

#include "equations/line.hpp"
#include "equations/scheme.hpp"
#include "tasks/paths/simulator.hpp"

namespace monorun {

// What a study file says of a user's own model.
struct CustomChoices {
  std::vector<equations::Line> model, grid, measures;
  std::vector<std::vector<double>> axes;  // for each line of the grid
  bool may_leave_parameters_unused = false;
  std::uint64_t ensemble = 1;
  bool estimates = true;
  bool sets_dt = true;
};

// Throws InputError for a mistake.
equations::System checked_system(const CustomChoices& choices);

// Its paths know no stop, wall or jump. Throws InputError for a scheme that the system does not allow.
std::shared_ptr<const Simulator> make_equation_simulator(const CustomChoices& choices,
                                                         const equations::System& system,
                                                         const Recipes& recipes);

}  // namespace monorun
