#pragma once

#include <memory>
#include <optional>
#include <string>

#include "hdf5/file.hpp"
#include "store/layout.hpp"
#include "study/until.hpp"
#include "task/design.hpp"
#include "task/kind.hpp"

namespace monorun {

inline constexpr std::size_t most_in_a_batch = 32;

// All that a study file says.
struct Study {
  const TaskKind* kind = nullptr;
  std::shared_ptr<const Task> task;
  std::shared_ptr<const Design> design;
  std::optional<Until> until;
  std::string model;
  std::uint64_t seed = 1;
  std::size_t replicates = 1;
  std::optional<std::size_t> stored_paths;  // for each point; empty: all

  // These never change a result.
  double memory = 1U << 30U;  // bytes for each rank
  std::size_t batch = most_in_a_batch;
  hdf5::Hints hints;
  std::string warning;  // as in StudyText
};

// Throws InputError, naming the key and the mend, where the values do not fit together.
void check_study(const Study& study);

// It refers to the task's schema. With [until], it is that of the first round.
Layout layout_of(const Study& study);

FixedSettings fixed_settings(const Study& study);

// How the points and their replicates are chosen, where that is not by a plain grid, and any unit of
// length. A file holds these too.
Attributes design_attributes(const Study& study);

// A study file that repeats the study exactly.
std::string configuration_of(const Study& study);

// How many paths a rank computes at once within its memory, and the bytes that it then needs.
std::size_t batch_width(const Study& study);
double memory_needed(const Study& study, std::size_t width);

}  // namespace monorun
