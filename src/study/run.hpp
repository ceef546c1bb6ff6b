#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "study/ledger.hpp"
#include "study/stop.hpp"
#include "study/study.hpp"
#include "study/tables.hpp"
#include "study/world.hpp"

namespace monorun {

// A study whose stored samples are read, instead of being made.
struct StoredSamples {
  std::filesystem::path directory;
  std::shared_ptr<const Task> task;
};

struct RunOptions {
  std::filesystem::path directory;
  bool overwrite = false;
  std::optional<StoredSamples> source;
  bool redo_old = false;          // computes the paths of an earlier version again
  std::string history_line = {};  // for the file, if the run writes to it
  ChoosePaths to_redo = {};       // among the finished ones
  std::optional<std::string> (*write_tables)(const World&, const TableOrder&) = monorun::write_tables;
};

struct Outcome {
  bool stopped_early = false;
  std::string table;  // for a person, on the root only
};

// All ranks bring the directory up to date with the study, computing only what is missing.
Outcome run_study(const World& world, const Study& study, const RunOptions& options,
                  const StopCondition& stop);

}  // namespace monorun
