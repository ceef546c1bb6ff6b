#pragma once

#include "tasks/equations/equation_simulator.hpp"

namespace monorun {

inline constexpr double most_in_an_ensemble = 1e10;

// A row is an ensemble of paths of a user's equations, which may stop, reflect and jump. Throws InputError.
std::shared_ptr<const Task> make_ensemble_task(const CustomChoices& choices, equations::System system,
                                               const Recipes& recipes);

}  // namespace monorun
