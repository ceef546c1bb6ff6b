#include "cli/parallel.hpp"

#include "base/files.hpp"
#include "base/messages.hpp"
#include "cli/provenance.hpp"
#include "cli/stored_grid.hpp"
#include "cli/study_text.hpp"
#include "study/growth.hpp"

namespace monorun {
namespace {

double parse_time_limit(std::string_view text) {
  const auto seconds = parse_duration(text);
  if (!seconds)
    throw InputError(fmt::format("{} is no time. Write 90s, 30m, 2h, bare minutes, 1:30:00 or 2-00:00:00.",
                                 in_quotes(text)));
  return *seconds == 0 && to_number(text) ? infinity : *seconds;  // a bare 0 is no limit, as in SLURM
}

}  // namespace

Flag time_limit_flag() {
  return {"time-limit", "TIME", "stop cleanly, with exit code 75, after a time such as 90s, 2h or 1:30:00"};
}

Flag redo_old_flag() {
  return {"redo-old", "", "recompute the results that an earlier version of monorun wrote"};
}

Flag overwrite_flag() {
  return {"overwrite", "", "replace the results in the directory, instead of resuming"};
}

Study Job::fitted_to_directory(const Study& study, const RunOptions& options) const {
  const std::filesystem::path path = study_path(options.directory);
  std::string stored;
  world.on_root([&] {
    if (!options.overwrite && !is_absent(path)) stored = stored_configuration(path);
  });
  world.broadcast(stored);
  if (stored.empty()) return study;
  Study fitted;
  world.together([&] {
    const Settings before = parse_study_text(stored, path.string());
    if (const std::string_view rows = kind_of({before, {}}).rows; rows != study.kind->rows)
      refuse_change(options.directory, fmt::format("that is one of {}, not of {}", rows, study.kind->rows));
    // Stored samples belong to the points of their own study.
    fitted = options.source ? study : on_stored_grid(study, before);
  });
  return fitted;
}

int Job::run(const Study& study, RunOptions options) const {
  options.history_line = history_line;
  const Outcome outcome = run_study(world, study, options, stop);
  // The results are safe, so a reader that has left is no failure.
  if ((std::fputs(outcome.table.c_str(), stdout) < 0 || std::fflush(stdout) != 0) && errno == EPIPE)
    std::clearerr(stdout);
  return outcome.stopped_early ? exit_run_again : exit_done;
}

int in_parallel(const Command& command, const std::vector<std::string>& words,
                const std::function<int(Job&)>& body) {
  catch_stop_signals();
  const World world;
  try {
    Job job{world, {}, {}, describe_this_run(command.name, words, world.size())};
    std::optional<double> time_in_job;
    world.together([&] {
      job.arguments = parse_arguments(command, words);
      if (const auto limit = job.arguments.parsed("time-limit", parse_time_limit))
        job.stop.stop_within(*limit);
      if (world.is_root()) time_in_job = working_time_in_job();
    });
    world.broadcast(time_in_job);
    if (time_in_job) job.stop.stop_within(*time_in_job);
    return body(job);
  } catch (const InputError& error) {
    if (world.is_root()) tell("error: {}", error.what());
    return exit_bad_input;
  } catch (const std::exception& error) {
    if (world.is_root()) tell("error: {}", error.what());
    world.abort(exit_failed);
  }
}

}  // namespace monorun
