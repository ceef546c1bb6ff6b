#pragma once

#include "tasks/paths/simulator.hpp"

// Short trials of what a path costs on this core.
namespace monorun {

// Of one path in a batch of `width` like this row, without the analysis.
double simulation_seconds_a_sample(const Simulator& simulator, Recipe recipe, const Row& row,
                                   std::size_t width);

double analysis_seconds(const Simulator& simulator, const Recipe& recipe, const Row& row);

}  // namespace monorun
