#include "cli/dry_run.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/describe.hpp"
#include "base/messages.hpp"
#include "cli/shipped.hpp"
#include "simd/target.hpp"
#include "study/cost.hpp"
#include "study/directory.hpp"
#include "study/growth.hpp"

namespace monorun {
namespace {

std::vector<PathIndex> paths_to_compute(const Layout& layout, const std::optional<StudyFile>& stored) {
  std::optional<Inheritance> finished;
  if (stored) finished.emplace(*stored, layout);
  std::vector<PathIndex> paths;
  for (PathIndex path = 0; path < layout.paths(); ++path) {
    if (!finished || !finished->earlier_index(path)) paths.push_back(path);
  }
  return paths;
}

// About half an hour's work for each rank, with a margin. The job requeues itself if that falls short.
std::string sbatch_line(double seconds, double batches, double memory, std::string_view script,
                        const RunOptions& options, const Arguments& arguments) {
  const double ranks = std::clamp(std::ceil(seconds / 1800), 1.0, std::clamp(batches, 1.0, 1024.0));
  const auto minutes = static_cast<long>(std::min(std::ceil(1.5 * seconds / ranks / 60) + 5, 24.0 * 60));
  std::string line = fmt::format("sbatch -n {} --time={}:{:02}:00 --mem-per-cpu={}M {} {} --out {}", ranks,
                                 minutes / 60, minutes % 60, 128 * std::ceil(1.1 * memory / (128 << 20)),
                                 shell_word(shipped_file(script).string()), shell_word(arguments.operand()),
                                 shell_word(options.directory.string()));
  for (const Setting& setting : arguments.overrides)
    line += fmt::format(" {}", shell_word(fmt::format("--{}={}", setting.key, setting.value)));
  return options.overwrite ? line + " --overwrite" : line;
}

}  // namespace

std::string describe_run(const Study& study, const RunOptions& options, const Arguments& arguments) {
  const Task& task = *study.task;
  const Layout layout = layout_of(study);
  const Preparation preparation = inspect_directory(options.directory, study, layout, options.overwrite);
  try {
    if (preparation != Preparation::none) check_space(options.directory, layout);
  } catch (const InputError& error) {
    tell("warning: {}", error.what());  // the job may see another disk
  }
  std::optional<StudyFile> stored;
  if (preparation != Preparation::create)
    stored.emplace(StudyFile::open(study_path(options.directory), hdf5::Access::read, *layout.schema));
  const std::vector<PathIndex> paths = paths_to_compute(layout, stored);
  Plan plan = stored ? recorded_plan(*stored, task, layout) : Plan(layout.points.size(), task.schema());
  const double seconds = measure_core_seconds(study, layout, paths, plan);
  if (const std::string warning = task.warning(layout.points, plan); !warning.empty())
    tell("warning: {}", warning);
  for (const std::string& remark : task.remarks()) tell("{}", remark);
  const std::size_t width = std::min(batch_width(study), layout.paths());
  const double memory = memory_needed(study, width);
  const std::string steps = paths.empty() ? "" : task.describe(plan);
  return labelled("points", std::to_string(layout.points.size())) +
         labelled("paths", fmt::format("{}, of which {} are to compute", layout.paths(), paths.size())) +
         (steps.empty() ? "" : labelled("steps", steps)) +
         labelled("disk", format_bytes(disk_needed(layout))) +
         labelled("memory a rank", fmt::format("{}, for {} path(s) at once", format_bytes(memory), width)) +
         labelled("core-hours",
                  fmt::format("{:.3g} ({}), from a short trial on this core with {}; writing comes on top",
                              seconds / 3600, format_duration(seconds), vector_target())) +
         "\n" +
         sbatch_line(seconds, std::ceil(static_cast<double>(paths.size()) / static_cast<double>(width)),
                     memory, study.kind->job_script, options, arguments) +
         "\n";
}

}  // namespace monorun
