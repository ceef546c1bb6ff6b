#include "cli/batch_trial.hpp"

#include <sys/resource.h>

#include <algorithm>

#include "analysis/printout.hpp"
#include "base/messages.hpp"
#include "batch/groups.hpp"
#include "cli/dry_run.hpp"
#include "study/directory.hpp"
#include "study/growth.hpp"

namespace monorun {
namespace {

constexpr double seconds_of_trial = 20;

class FileTrial : public Output {
 public:
  explicit FileTrial(Fields fields) : row_(fields, 1) {}

  bool keep_going() override { return clock_.seconds() < seconds_of_trial; }
  bool store(Samples /*samples*/, const std::function<void(ResultRow)>& record) override {
    record({row_, 0});
    const std::string_view error = row_.text(field_index(row_.fields(), "error"), 0);
    if (!error.empty() && failed++ == 0) first_error = error;
    ++files;
    return true;
  }

  std::size_t files = 0, failed = 0;
  std::string first_error;

 private:
  Stopwatch clock_;
  Results row_;
};

struct FileCost {
  double seconds = 0, memory = 0;
  std::size_t files_tried = 0;
  bool is_whole = true;
};

// The middle file of each eighth by size stands for that eighth, and the largest file for the memory.
FileCost try_files(const Task& task, const Layout& layout, std::vector<PathIndex> files) {
  const auto size_of = [&](PathIndex file) { return layout.points[file][1] + 1e4; };
  std::ranges::stable_sort(files, {}, size_of);
  FileTrial trial(task.schema().fields);
  FileCost cost;
  {
    const Fill fill = task.filler({});
    double seconds_a_byte = 0;
    in_blocks(files, std::max<std::size_t>(1, divide_up(files.size(), 8)), [&](Paths part) {
      const PathIndex file = part.back() == files.back() ? part.back() : part[part.size() / 2];
      const std::array row{Row{file, layout.points[file], {}, 0, false}};
      if (cost.files_tried == 0 && files.size() > 100) fill(row, trial);  // which also starts the reader
      const Stopwatch clock;
      if (trial.keep_going()) fill(row, trial);
      cost.is_whole = trial.keep_going();
      seconds_a_byte = std::max(cost.is_whole ? 0 : seconds_a_byte, clock.seconds() / size_of(file));
      cost.files_tried += cost.is_whole ? 1 : 0;
      for (const PathIndex one : part) cost.seconds += seconds_a_byte * size_of(one);
    });
  }
  if (trial.failed > 0)
    tell("warning: {} of {} trials failed. The first: {}", trial.failed, trial.files, trial.first_error);
  rusage usage{};
  getrusage(RUSAGE_CHILDREN, &usage);
  // The limit counts what a process has reserved, which is up to twice what it has used.
  cost.memory = (256U << 20U) + 2 * 1024 * static_cast<double>(usage.ru_maxrss) +
                400 * static_cast<double>(layout.points.size());
  return cost;
}

std::string describe_groups(const Task& task) {
  constexpr std::size_t most_shown = 12;
  std::string text = labelled("groups", std::to_string(count_groups(task.labels())));
  for (const Label* label : groups_among(task.labels())) {
    std::vector<std::string> values;
    for (std::uint32_t i = 0; i < std::min(label->values.size(), most_shown); ++i)
      values.push_back(fmt::format("{} ({})",
                                   label->values[i].empty() ? "not fitted" : printable(label->values[i]),
                                   std::ranges::count(label->of_point, i)));
    text += labelled("", fmt::format("{}: {}{}", label->named.name, fmt::join(values, ", "),
                                     label->values.size() > most_shown ? ", ..." : ""));
  }
  return text;
}

std::vector<PathIndex> files_to_read(const Study& study, Layout& layout, const RunOptions& options) {
  std::optional<StudyFile> stored;
  std::optional<Inheritance> finished;
  std::vector<PathIndex> retried;
  if (inspect_directory(options.directory, study, layout, options.overwrite) != Preparation::create) {
    finished.emplace(
        stored.emplace(StudyFile::open(study_path(options.directory), hdf5::Access::read, *layout.schema)),
        layout);
    if (options.to_redo) retried = options.to_redo(*stored);
  }
  std::vector<PathIndex> files;
  for (PathIndex file = 0; file < layout.points.size(); ++file) {
    const auto earlier = finished ? finished->earlier_index(file) : std::nullopt;
    if (!earlier || std::ranges::binary_search(retried, *earlier)) files.push_back(file);
  }
  return files;
}

}  // namespace

std::vector<std::string> words_of(const Options& asked) {
  std::vector<std::string> words;
  for (const auto& [flag, value] : asked.flags)
    words.push_back(value.empty() ? "--" + flag : fmt::format("--{}={}", flag, value));
  return words;
}

std::string describe_batch(const Study& study, const RunOptions& options, std::string_view command,
                           const Arguments& arguments) {
  Layout layout = layout_of(study);
  const std::vector<PathIndex> files = files_to_read(study, layout, options);
  double bytes = 0;
  for (const PathIndex file : files) bytes += layout.points[file][1];
  const FileCost cost = try_files(*study.task, layout, files);
  std::string line =
      sbatch_start(cost.seconds, static_cast<double>(files.size()), cost.memory, study.kind->job_script);
  (line += ' ') += command;
  for (const std::string& input : arguments.operands) line += " " + shell_word(input);
  for (const std::string& word : words_of(arguments)) {
    if (word != "--dry-run") line += " " + shell_word(word);
  }
  return labelled("files", fmt::format("{}, of which {} remain to be read, with {}", layout.points.size(),
                                       files.size(), format_bytes(bytes))) +
         describe_groups(*study.task) + labelled("disk", format_bytes(disk_needed(layout))) +
         labelled("memory a rank", (cost.is_whole ? "" : "at least ") + format_bytes(cost.memory)) +
         labelled(
             "core-hours",
             fmt::format("{}{:.3g} ({}), from a trial on {} file(s); the time for writing is not included",
                         cost.is_whole ? "" : "at least ", cost.seconds / 3600, format_duration(cost.seconds),
                         cost.files_tried)) +
         "\n" + line + "\n";
}

}  // namespace monorun
