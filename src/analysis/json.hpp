#pragma once

#include <string>

#include "model/findings.hpp"

namespace monorun {

// One object, with a key a line. What is missing is null.
std::string to_json(const Findings& findings);

}  // namespace monorun
