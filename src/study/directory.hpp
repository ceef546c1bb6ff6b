#pragma once

#include <filesystem>
#include <functional>

#include "study/plan.hpp"
#include "study/rounds.hpp"
#include "study/study.hpp"

namespace monorun {

// What a run has to do to its directory before it can compute.
enum class Preparation { create, grow, none };

// Looks without changing anything. Throws InputError if results there would be lost. The layout keeps the
// room that its points have there.
Preparation inspect_directory(const std::filesystem::path& directory, const Study& study, Layout& layout,
                              bool overwrite);

// Throws InputError if the disk can't hold a new file for the layout, with its tables.
void check_space(const std::filesystem::path& directory, const Layout& layout);
double disk_needed(const Layout& layout);

// What a new file holds beside its results. Only the root's counts.
struct FileContents {
  const Plan& plan;
  const Standing* standing;  // with [until]
  std::string history;
};

// All ranks build the new or grown study.h5 under another name. It replaces the old one only when it is
// whole. False if they had to stop, which leaves the old one as it is.
bool build_study_file(const World& world, const std::filesystem::path& directory, const Study& study,
                      const Layout& layout, const FileContents& contents, Preparation preparation,
                      const StopCondition& stop);

// All ranks open the file through MPI-IO, use it, and close it.
void with_shared_file(const World& world, const std::filesystem::path& path, const Study& study,
                      const std::function<void(const StudyFile&)>& use);

}  // namespace monorun
