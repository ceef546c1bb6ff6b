#pragma once

#include "task/task.hpp"
#include "tasks/fibers/fiber_grid.hpp"
#include "web/choices.hpp"

namespace monorun {

// A row is a whole web, and its stored samples are the points of a patch. Throws InputError for a web that
// can't be laid.
std::shared_ptr<const Task> make_web_task(FiberGrid fibers, WebChoices choices, std::uint64_t seed);

}  // namespace monorun
