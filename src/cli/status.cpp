#include <algorithm>

#include "cli/commands.hpp"
#include "cli/study_text.hpp"
#include "store/lock.hpp"
#include "store/study_file.hpp"

namespace monorun {
namespace {

int status(const Command& command, const std::vector<std::string>& words) {
  const Arguments arguments = parse_arguments(command, words);
  const std::filesystem::path directory = study_directory(arguments.operand);
  const bool running = DirectoryLock::is_held(directory);
  std::vector<std::uint8_t> flags;
  // A run that has not made its file yet, or was killed before it had, has only its lock.
  if (std::filesystem::exists(study_path(directory)) || !DirectoryLock::exists(directory)) {
    const std::filesystem::path path = study_path(directory);
    const Study study =
        make_study(parse_study_text(stored_configuration(path), path.string()), {}, Written::by_study);
    flags = StudyFile::open(path, hdf5::Access::read, study.model->schema()).read_done();
  }
  const auto done = static_cast<std::size_t>(std::ranges::count(flags, 1));
  std::string_view state = "stopped";
  if (running) {
    state = "running";
  } else if (DirectoryLock::exists(directory)) {
    state = "killed";
  } else if (done == flags.size()) {
    state = "finished";
  }
  if (arguments.has("json")) {
    fmt::print("{{\"done\": {}, \"total\": {}, \"running\": {}, \"state\": \"{}\"}}\n", done, flags.size(),
               running, state);
  } else {
    fmt::print("{}: {}.{}\n", state,
               flags.empty()
                   ? "study.h5 is not made yet"
                   : fmt::format("{} of {} paths done ({}%)", done, flags.size(), 100 * done / flags.size()),
               running || state == "finished" ? "" : " Run the same command again to go on.");
  }
  return exit_done;
}

}  // namespace

Command status_command() {
  return {"status",
          "DIR",
          "Show how far a study is, and whether it is running.",
          {{"json", "", "print done, total, running and state as JSON"}},
          "monorun status results/demo",
          "",
          status};
}

}  // namespace monorun
