#pragma once

#include "task/task.hpp"

namespace monorun {

// Throws std::logic_error where a task's names would collide in study.h5, or break a table's header.
void check_names(const Schema& schema, const FixedSettings& settings);

}  // namespace monorun
