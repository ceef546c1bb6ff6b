#include "base/files.hpp"
#include "cli/commands.hpp"
#include "cli/study_text.hpp"
#include "store/closing_note.hpp"
#include "store/lock.hpp"
#include "study/verify.hpp"

namespace monorun {
namespace {

struct Status {
  std::size_t done = 0, total = 0;
  std::string_view state = "stopped";
  std::vector<PathIndex> torn;
  std::string first_torn;
};

void read_file(const std::filesystem::path& path, bool verify, Status& status) {
  const Study study = stored_study(path);
  const StudyFile file = StudyFile::open(path, hdf5::Access::read, study.task->schema());
  const Layout& layout = file.layout();
  const std::vector<PathIndex> done = flagged(file.read_done());
  status.done = done.size();
  status.total = layout.paths();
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
  } else if (status.done == status.total && status.torn.empty() && (!note || note->checked == status.total)) {
    status.state = "finished";
  }
  return status;
}

int status(const Command& command, const std::vector<std::string>& words) {
  const Arguments arguments = parse_arguments(command, words);
  const std::filesystem::path directory = study_directory(arguments.operand());
  const bool verify = arguments.has("verify");
  const auto [done, total, state, torn, first_torn] = look_at(directory, verify);
  if (!torn.empty()) remove_closing_note(directory);  // so that the next run looks too
  if (arguments.has("json")) {
    fmt::print("{{\"done\": {}, \"total\": {}, \"running\": {}, \"state\": \"{}\"{}}}\n", done, total,
               state == "running", state, verify ? fmt::format(", \"failed\": {}", torn.size()) : "");
  } else {
    std::string checks;
    if (verify) {
      checks = torn.empty() ? " All their checksums hold."
                            : fmt::format(" {} of them fail their checksum, the first at {}.", torn.size(),
                                          first_torn);
    }
    fmt::print("{}: {}.{}{}\n", state,
               total == 0 ? "study.h5 is not made yet"
                          : fmt::format("{} of {} paths done ({}%)", done, total, 100 * done / total),
               checks,
               state == "running" || state == "finished" ? "" : " Run the same command again to go on.");
  }
  return torn.empty() ? exit_done : exit_failed;
}

}  // namespace

Command status_command() {
  return {"status",
          "DIR",
          "Show how far a study is, and whether it is running.",
          {{"json", "", "print done, total, running and state as JSON"},
           {"verify", "", "read all finished paths, and exit with 1 if one fails its checksum"}},
          "monorun status results/demo",
          "",
          status};
}

}  // namespace monorun
