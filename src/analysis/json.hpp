#pragma once

#include <string>

#include "analysis/command_results.hpp"

namespace monorun {

// One object, with a key a line. What is missing is null.
std::string to_json(const CommandResults& reported, Audience audience);

}  // namespace monorun
