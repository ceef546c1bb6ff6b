#pragma once

#include "cli/arguments.hpp"
#include "study/run.hpp"

namespace monorun {

// What the run would do and cost, and a line that submits it. It writes nothing, and refuses what the run
// would.
std::string describe_run(const Study& study, const RunOptions& options, const Arguments& arguments);

}  // namespace monorun
