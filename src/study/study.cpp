#include "study/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "task/names.hpp"

namespace monorun {

void check_study(const Study& study) {
  check_names(study.task->schema(), fixed_settings(study));
  const double points = count_points(study.task->schema().axes);
  if (points > most_points) {
    throw InputError(fmt::format(
        "The [grid] has {:.0f} points, and the limit is {:.0f}. Use fewer values, or split the study.",
        points, most_points));
  }
  if (const double paths = points * static_cast<double>(study.replicates); paths > most_paths) {
    throw InputError(
        fmt::format("The [grid] and study.replicates make {:.0f} paths, and the limit is {:.0f}. Lower "
                    "study.replicates, or split the study.",
                    paths, most_paths));
  }
  study.task->check();
  if (const double needed = memory_needed(study, 1); needed > study.memory) {
    const Memory memory = study.task->memory({1, study.stored_paths != 0});
    throw InputError(fmt::format("{} needs {}, and run.memory is {}. Set run.memory = {:.0f}M, or {}.",
                                 memory.use, format_bytes(needed), format_bytes(study.memory),
                                 std::ceil(needed / (1 << 20)), memory.remedy));
  }
}

Layout layout_of(const Study& study) {
  const Schema& schema = study.task->schema();
  const std::size_t stored = schema.channels.empty() ? 0 : study.stored_paths.value_or(study.replicates);
  return {&schema, study.task->points(), study.replicates, std::min(study.replicates, stored)};
}

FixedSettings fixed_settings(const Study& study) {
  FixedSettings settings{{"study.model", study.model}, {"study.seed", static_cast<std::int64_t>(study.seed)}};
  for (const FixedSetting& own : study.task->fixed_settings()) settings.push_back(own);
  return settings;
}

std::string configuration_of(const Study& study) {
  const std::string text = fmt::format("{}replicates = {}\n\n{}\n[output]\npaths = {}\n",
                                       section_text(fixed_settings(study), "study"), study.replicates,
                                       study.task->study_file_sections(),
                                       study.stored_paths ? std::to_string(*study.stored_paths) : "all");
  const double needed = memory_needed(study, 1);
  return needed > Study().memory
             ? text + fmt::format("\n[run]\nmemory = {:.0f}G\n", std::ceil(needed / (1U << 30U)))
             : text;
}

double memory_needed(const Study& study, std::size_t width) {
  constexpr double program = 96 << 20;  // libraries, MPI's buffers, a batch's results
  const Schema& schema = study.task->schema();
  const double lists =
      count_points(schema.axes) * static_cast<double>(56 + 24 * schema.axes.size() + 10 * study.replicates);
  const double results = 8 * static_cast<double>(width * values_per_row(schema.fields));
  return program + lists + results + study.task->memory({width, study.stored_paths != 0}).bytes;
}

std::size_t batch_width(const Study& study) {
  std::size_t width = std::min(study.batch, study.task->widest_batch());
  while (width > 1 && memory_needed(study, width) > study.memory) --width;
  return width;
}

}  // namespace monorun
