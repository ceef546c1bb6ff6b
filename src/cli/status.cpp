#include <nlohmann/json.hpp>

#include "base/files.hpp"
#include "base/messages.hpp"
#include "cli/commands.hpp"
#include "cli/study_text.hpp"
#include "store/closing_note.hpp"
#include "store/lock.hpp"
#include "study/rounds.hpp"
#include "study/verify.hpp"

namespace monorun {
namespace {

struct Status {
  std::size_t done = 0, total = 0;
  std::string_view state = "stopped";
  std::vector<PathIndex> torn;
  std::string first_torn;
  std::size_t places = 0;  // for paths in the file
  std::size_t points = 0;
  std::optional<std::size_t> precise;
  std::string_view row_name;
};

void read_file(const std::filesystem::path& path, bool verify, Status& status) {
  const Study study = stored_study(path);
  const StudyFile file = StudyFile::open(path, hdf5::Access::read, study.task->schema());
  const Layout& layout = file.layout();
  const std::vector<PathIndex> done = flagged(file.read_done());
  status.done = done.size();
  status.total = status.places = layout.paths();
  status.points = layout.points.size();
  status.row_name = layout.schema->row_name;
  if (study.until) {
    const Standing standing = recorded_standing(file);
    status.total = std::max(status.done, standing.count_paths());
    status.precise = standing.count_precise();
  }
  if (verify) status.torn = read_back(file, path, done).torn;
  if (status.torn.empty()) return;
  status.first_torn = fmt::format("point {}, replicate {}", status.torn[0] / layout.replicates,
                                  status.torn[0] % layout.replicates);
}

Status look_at(const std::filesystem::path& directory, bool verify) {
  Status status;
  const bool running = DirectoryLock::is_held(directory);
  // A run that has not made its file yet, or was killed before it had, has only its lock.
  if (!is_absent(study_path(directory)) || !DirectoryLock::exists(directory))
    read_file(study_path(directory), verify, status);
  const auto note = read_closing_note(directory);
  if (running) {
    status.state = "running";
  } else if (DirectoryLock::exists(directory)) {
    status.state = "killed";
  } else if (status.done == status.total && status.torn.empty() &&
             (!note || note->checked == status.places)) {
    status.state = "finished";
  }
  return status;
}

int print_history(const std::filesystem::path& directory, const Arguments& arguments) {
  if (arguments.has("verify")) throw InputError("--history reads no results. Give it or --verify.");
  const Attributes attributes = read_study_attributes(study_path(directory));
  const auto found = attributes.find("history");
  const std::string history = found == attributes.end() ? "" : hdf5::to_text(found->second) + '\n';
  if (history.empty()) tell("{} was made before monorun kept a history.", directory.string());
  auto lines = split(history, '\n');
  lines.pop_back();
  fmt::print("{}", arguments.has("json") ? nlohmann::json{{"history", lines}}.dump() + '\n' : history);
  return exit_done;
}

int status(const Command& command, const std::vector<std::string>& words) {
  const Arguments arguments = parse_arguments(command, words);
  const std::filesystem::path directory = study_directory(arguments.operand());
  const bool verify = arguments.has("verify");
  if (arguments.has("history")) return print_history(directory, arguments);
  const auto [done, total, state, torn, first_torn, places, points, precise, row_name] =
      look_at(directory, verify);
  if (!torn.empty()) remove_closing_note(directory);  // so that the next run looks too
  if (arguments.has("json")) {
    fmt::print("{{\"done\": {}, \"total\": {}, \"running\": {}, \"state\": \"{}\"{}{}}}\n", done, total,
               state == "running", state, verify ? fmt::format(", \"failed\": {}", torn.size()) : "",
               precise ? fmt::format(", \"precise\": {}, \"points\": {}", *precise, points) : "");
  } else {
    std::string checks = precise ? fmt::format(" {} of {} points are precise.", *precise, points) : "";
    if (verify) {
      checks += torn.empty() ? " All their checksums hold."
                             : fmt::format(" {} of them fail their checksum, the first at {}.", torn.size(),
                                           first_torn);
    }
    fmt::print("{}: {}.{}{}\n", state,
               total == 0 ? "study.h5 is not made yet"
                          : fmt::format("{} of {} {}s done ({}%)", done, total, row_name, 100 * done / total),
               checks,
               state == "running" || state == "finished" ? "" : " Run the same command again to go on.");
  }
  return torn.empty() ? exit_done : exit_failed;
}

}  // namespace

Command status_command() {
  return {"status",
          "DIR",
          "Show the progress of a study, and whether it is running.",
          {{"json", "", "print done, total, running and state as JSON"},
           {"history", "", "print a line for each run that wrote to the study"},
           {"verify", "", "read all finished results, and exit with 1 if one fails its checksum"}},
          "monorun status results/demo",
          "",
          status};
}

}  // namespace monorun
