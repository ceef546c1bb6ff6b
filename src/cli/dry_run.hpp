#pragma once

#include "cli/arguments.hpp"
#include "study/run.hpp"

namespace monorun {

// What the run would do and cost, and a line that submits it. It writes nothing, and refuses what the run
// would.
std::string describe_run(const Study& study, const RunOptions& options, const Arguments& arguments);

// Up to the job's script. It plans about half an hour's work for each rank, with a margin, and no more ranks
// than `batches`. The job requeues itself if that falls short.
std::string sbatch_start(double seconds, double batches, double memory, std::string_view script);

}  // namespace monorun
