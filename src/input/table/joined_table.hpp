#pragma once

#include <memory>
#include <vector>

#include "input/table/table.hpp"

namespace monorun {

// The columns of tables that have as many rows, side by side.
std::unique_ptr<Table> side_by_side(std::vector<std::unique_ptr<Table>> tables);

}  // namespace monorun
