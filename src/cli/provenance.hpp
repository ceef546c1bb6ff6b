#pragma once

#include <string>
#include <vector>

namespace monorun {

// As in "0.1.0 (commit 3c3e451)".
std::string version_with_commit();

// One line for a study's history: when, which program, where, and the command.
std::string describe_this_run(const std::string& command, const std::vector<std::string>& words,
                              std::size_t ranks);

}  // namespace monorun
