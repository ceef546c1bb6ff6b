#pragma once

#include "equations/dynamics.hpp"
#include "paths/recipe.hpp"

namespace monorun::equations {

double burn_in_samples(const Recipe& recipe);

// For up to 32 paths of the same substeps. A variable is NaN from where it is no longer finite, and then the
// last sample of every other is NaN too. False if abandoned.
[[nodiscard]] bool simulate(const Dynamics& dynamics, std::span<const Order> orders,
                            const KeepGoing& keep_going);

// The series to analyse, in `scratch` unless it is a variable itself. Empty if the path has diverged.
std::span<const double> observe(const Dynamics& dynamics, const Order& path, std::span<double> scratch);

}  // namespace monorun::equations
