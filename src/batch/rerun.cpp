#include "batch/rerun.hpp"

#include <algorithm>

#include "base/files.hpp"
#include "batch/file_task.hpp"
#include "study/growth.hpp"
#include "study/verify.hpp"

namespace monorun {
namespace {

std::vector<PathIndex> files_whose_failure(const StudyFile& file, bool (*is_meant)(Failure)) {
  const std::size_t field = field_index(file.schema().fields, "failure");
  std::vector<PathIndex> found;
  in_blocks(flagged(file.read_done()), 1024, [&](Paths paths) {
    const Results results = file.read_results(paths, Results::Part::without_arrays);
    for (std::size_t row = 0; row < paths.size(); ++row) {
      const double failure = results.at(field, row)[0];
      if (!std::isnan(failure) && is_meant(static_cast<Failure>(failure))) found.push_back(paths[row]);
    }
  });
  return found;
}

std::string list_of(const std::vector<std::string>& names) {
  constexpr std::size_t most_named = 50;
  std::string text;
  for (std::size_t i = 0; i < std::min(names.size(), most_named); ++i) text += "\n  " + printable(names[i]);
  return names.size() > most_named ? text + fmt::format("\n  and {} more", names.size() - most_named) : text;
}

// Empty if they are the same.
std::string change_of_options(const Task& task, Attributes stored) {
  const FixedSettings own = task.fixed_settings();
  if (stored["command"] == own[0].value && stored["options"] == own[1].value) return "";
  const auto line = [](const Attribute& command, const Attribute& options) {
    return std::string(trim(hdf5::to_text(command) + " " + hdf5::to_text(options)));
  };
  return fmt::format("`{}` differs from its `{}`", line(own[0].value, own[1].value),
                     line(stored["command"], stored["options"]));
}

void compare_files(const Study& study, const StudyFile& file, const std::filesystem::path& directory,
                   Rerun& rerun) {
  const std::vector<std::string>& names = study.task->labels()[0].values;
  std::vector<std::string_view> sorted(names.begin(), names.end());
  std::ranges::sort(sorted);
  const auto places = places_among(file.layout().points, study.design->points);
  const std::vector<std::string> before = file.read_label("file");
  std::vector<std::string> gone;
  std::size_t changed = 0;
  for (std::size_t i = 0; i < before.size(); ++i) {
    if (places[i]) continue;
    std::ranges::binary_search(sorted, std::string_view(before[i])) ? void(++changed)
                                                                    : gone.push_back(before[i]);
  }
  if (gone.size() == before.size())
    refuse_change(directory,
                  fmt::format("none of its files, such as {}, is among the inputs", printable(before[0])));
  // That is more likely a slip than a choice.
  if (const auto left_out = static_cast<std::size_t>(std::ranges::count(gone, false, is_absent));
      2 * left_out > before.size())
    refuse_change(directory, fmt::format("the inputs leave out {} of its {} files, which still exist",
                                         left_out, before.size()));
  if (const std::size_t added = names.size() + gone.size() - before.size(); added + changed > 0)
    rerun.remarks.push_back(fmt::format("{} file(s) are new, and {} have changed.", added, changed));
  if (!gone.empty())
    rerun.remarks.push_back(fmt::format("{} file(s) are gone from the inputs, and so from the tables:{}",
                                        gone.size(), list_of(gone)));
}

}  // namespace

std::vector<PathIndex> files_to_retry(const StudyFile& file) {
  return files_whose_failure(file, [](Failure failure) { return failure > Failure::input; });
}

Rerun compare_with_stored(const Study& study, const std::filesystem::path& directory) {
  const std::filesystem::path path = study_path(directory);
  if (is_absent(path)) return {};
  const Attributes stored = read_study_attributes(path);
  if (!is_batch(stored)) refuse_change(directory, "that is no batch of files");
  const Schema schema = shape_of_stored(stored).schema();
  const StudyFile file = StudyFile::open(path, hdf5::Access::read, schema);
  const std::string change = change_of_options(*study.task, stored);
  const bool has_results =
      !files_whose_failure(file, [](Failure failure) { return failure == Failure::none; }).empty();
  const bool is_finished = std::ranges::count(file.read_done(), 0) == 0;
  Rerun rerun;
  if (!has_results && (is_finished || !change.empty())) return {true, false, {}};
  if (!change.empty()) refuse_change(directory, change);
  compare_files(study, file, directory, rerun);
  // In a job that requeues itself, the same failures would else count as progress each time.
  rerun.retries = is_finished && !files_to_retry(file).empty();
  if (rerun.retries)
    rerun.remarks.emplace_back("Files that failed for want of memory or access are tried again.");
  return rerun;
}

}  // namespace monorun
