#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "study/stop.hpp"
#include "study/study.hpp"
#include "study/world.hpp"

namespace monorun {

struct RunOptions {
  std::filesystem::path directory;
  bool overwrite = false;
  std::optional<std::filesystem::path> source;  // a study whose stored paths are read, instead of simulating
  bool redo_old = false;                        // computes the paths of an earlier estimator again
};

struct Outcome {
  bool stopped_early = false;
  std::string table;  // for a person, on the root only
};

// All ranks bring the directory up to date with the study, computing only what is missing.
Outcome run_study(const World& world, const Study& study, const RunOptions& options,
                  const StopCondition& stop);

}  // namespace monorun
