#pragma once

#include <filesystem>

#include "study/parts.hpp"

namespace monorun {

struct Assignment {
  const Study& study;
  const Plan& plan;
  const SavedParts& parts;
  const StudyFile& file;
  std::filesystem::path path;                          // of `file`
  const StudyFile* source;                             // the study whose samples are analysed again, if any
  std::span<const PathIndex> families, source_points;  // by point
  Paths paths;                                         // the same on every rank
  std::size_t done_before, total;
};

struct Computed {
  std::size_t count = 0;
  std::uint64_t digest = 0;  // of the rows as they were in memory
};

// All ranks compute and store the paths, until none is left or one of them has to stop.
Computed compute_paths(const World& world, const Assignment& assignment, const StopCondition& stop);

}  // namespace monorun
