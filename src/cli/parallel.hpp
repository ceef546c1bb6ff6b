#pragma once

#include <functional>

#include "cli/commands.hpp"
#include "study/run.hpp"

// What the commands that run under MPI share.
namespace monorun {

Flag time_limit_flag();
Flag overwrite_flag();
Flag redo_old_flag();

struct Job {
  const World& world;
  Arguments arguments;
  StopCondition stop;
  std::string history_line = {};

  // The study as it goes on from one that the directory holds. Throws InputError if that is of another task.
  [[nodiscard]] Study fitted_to_directory(const Study& study, const RunOptions& options) const;
  // Runs the study, prints its table, and gives the exit code.
  [[nodiscard]] int run(const Study& study, RunOptions options) const;
};

// Starts MPI and runs the body on every rank. An error is reported once, and ends all ranks.
int in_parallel(const Command& command, const std::vector<std::string>& words,
                const std::function<int(Job&)>& body);

}  // namespace monorun
