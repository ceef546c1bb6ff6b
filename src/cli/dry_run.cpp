#include "cli/dry_run.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/describe.hpp"
#include "base/messages.hpp"
#include "cli/shipped.hpp"
#include "simd/target.hpp"
#include "study/cost.hpp"
#include "study/directory.hpp"
#include "study/growth.hpp"

namespace monorun {
namespace {

// Of so many replicates at each point.
std::vector<std::size_t> paths_to_compute(const Layout& layout, std::vector<std::size_t> replicates,
                                          const std::optional<StudyFile>& stored) {
  if (!stored) return replicates;
  const Inheritance finished(*stored, layout);
  for (std::size_t point = 0; point < replicates.size(); ++point) {
    for (std::size_t i = std::min(replicates[point], layout.replicates); i-- > 0;)
      replicates[point] -=
          finished.earlier_index(static_cast<PathIndex>(point * layout.replicates + i)) ? 1 : 0;
  }
  return replicates;
}

std::size_t sum_of_counts(const std::vector<std::size_t>& counts) {
  return std::accumulate(counts.begin(), counts.end(), std::size_t{0});
}

std::string describe_forecast(const Forecast& forecast) {
  const auto [fewest, most] = std::ranges::minmax(forecast.replicates);
  return labelled("replicates",
                  fmt::format("about {} to {} per point, judged by the scatter at {} point(s){}", fewest,
                              most, forecast.points_judged,
                              forecast.points_at_limit == 0 ? ""
                                                            : fmt::format("; {} of those may reach the limit",
                                                                          forecast.points_at_limit)));
}

std::string sbatch_line(std::string line, const RunOptions& options, const Arguments& arguments) {
  line +=
      fmt::format(" {} --out {}", shell_word(arguments.operand()), shell_word(options.directory.string()));
  for (const Setting& setting : arguments.overrides)
    line += fmt::format(" {}", shell_word(fmt::format("--{}={}", setting.key, setting.value)));
  return options.overwrite ? line + " --overwrite" : line;
}

}  // namespace

std::string sbatch_start(double seconds, double batches, double memory, std::string_view script) {
  const double ranks = std::clamp(std::ceil(seconds / 1800), 1.0, std::clamp(batches, 1.0, 1024.0));
  const auto minutes = static_cast<long>(std::min(std::ceil(1.5 * seconds / ranks / 60) + 5, 24.0 * 60));
  return fmt::format("sbatch -n {} --time={}:{:02}:00 --mem-per-cpu={}M {}", ranks, minutes / 60,
                     minutes % 60, 128 * std::ceil(1.1 * memory / (128 << 20)),
                     shell_word(shipped_file(script).string()));
}

std::string describe_run(const Study& study, const RunOptions& options, const Arguments& arguments) {
  const Task& task = *study.task;
  Layout layout = layout_of(study);
  const Preparation preparation = inspect_directory(options.directory, study, layout, options.overwrite);
  std::optional<StudyFile> stored;
  if (preparation != Preparation::create)
    stored.emplace(StudyFile::open(study_path(options.directory), hdf5::Access::read, *layout.schema));
  Plan plan = stored ? recorded_plan(*stored, task, layout) : Plan(layout.points.size(), task.schema());
  const Forecast forecast =
      study.until ? forecast_replicates(study, *study.until, layout, stored ? &*stored : nullptr, plan)
                  : Forecast{std::vector(layout.points.size(), layout.replicates)};
  const std::vector<std::size_t> paths_at = paths_to_compute(layout, forecast.replicates, stored);
  const std::size_t paths = sum_of_counts(paths_at);
  if (study.until)
    layout.make_room(std::vector<std::uint32_t>(forecast.replicates.begin(), forecast.replicates.end()));
  try {
    if (preparation != Preparation::none || (study.until && paths > 0))
      check_space(options.directory, layout);
  } catch (const InputError& error) {
    tell("warning: {}", error.what());  // the job may see another disk
  }
  const double seconds = measure_core_seconds(study, layout, paths_at, plan);
  if (const std::string warning = task.warning(layout.points, plan); !warning.empty())
    tell("warning: {}", warning);
  for (const std::string& remark : task.remarks(layout.points)) tell("{}", remark);
  const std::size_t width = std::min(batch_width(study), layout.paths());
  const double memory = memory_needed(study, width);
  const std::string steps = paths == 0 ? "" : task.describe(plan);
  return labelled("points", std::to_string(layout.points.size())) +
         (study.until ? describe_forecast(forecast) : "") +
         labelled(fmt::format("{}s", layout.schema->row_name),
                  fmt::format("{}{}, of which {} are to compute", study.until ? "about " : "",
                              sum_of_counts(forecast.replicates), paths)) +
         (steps.empty() ? "" : labelled("steps", steps)) +
         labelled("disk", format_bytes(disk_needed(layout))) +
         labelled("memory a rank", fmt::format("{}, for {} {}(s) at once", format_bytes(memory), width,
                                               layout.schema->row_name)) +
         labelled(
             "core-hours",
             fmt::format(
                 "{:.3g} ({}), from a short trial on this core with {}; the time for writing is not included",
                 seconds / 3600, format_duration(seconds), vector_target())) +
         "\n" +
         sbatch_line(sbatch_start(seconds, std::ceil(static_cast<double>(paths) / static_cast<double>(width)),
                                  memory, study.kind->job_script),
                     options, arguments) +
         "\n";
}

}  // namespace monorun
