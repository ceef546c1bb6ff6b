#pragma once

#include "analysis/command_results.hpp"

// What the file of one estimate holds. The report reads that, from the program's file or from Python's call.
namespace monorun {

Attributes stored_attributes(const CommandResults& reported);
std::vector<Listed> stored_lists(const CommandResults& reported);

// Whether the file leaves out this result of a series.
bool does_not_apply(std::string_view name, const Estimate& estimate);

}  // namespace monorun
