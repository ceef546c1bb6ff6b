#pragma once

#include "cli/arguments.hpp"
#include "study/run.hpp"

namespace monorun {

// The flags as they can be typed again.
std::vector<std::string> words_of(const Options& asked);

// For --dry-run: the files and groups, the cost by a trial on a few of them, and an sbatch line.
std::string describe_batch(const Study& study, const RunOptions& options, std::string_view command,
                           const Arguments& arguments);

}  // namespace monorun
