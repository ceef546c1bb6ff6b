#pragma once

#include "tasks/paths/simulator.hpp"

namespace monorun {

// The task of simulating a path and estimating its A.
std::shared_ptr<const Task> make_path_task(std::shared_ptr<const Simulator> simulator, Recipes recipes);

}  // namespace monorun
