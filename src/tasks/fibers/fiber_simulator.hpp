#pragma once

#include "tasks/fibers/fiber_grid.hpp"
#include "tasks/paths/simulator.hpp"

namespace monorun {

std::shared_ptr<const Simulator> make_fiber_simulator(FiberGrid grid, const Recipes& recipes);

}  // namespace monorun
