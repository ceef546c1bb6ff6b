#pragma once

#include <span>

#include "input/bytes/bytes.hpp"
#include "input/table/table.hpp"

namespace monorun {

bool is_lammps_log(std::span<const std::string> first_lines);

// The thermodynamic output of all runs, as one table.
std::unique_ptr<Table> open_lammps_log(std::unique_ptr<Bytes> text);

}  // namespace monorun
