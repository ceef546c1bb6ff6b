#include <algorithm>

#include "base/files.hpp"
#include "cli/dry_run.hpp"
#include "cli/parallel.hpp"
#include "cli/stored_grid.hpp"
#include "cli/study_text.hpp"
#include "store/study_file.hpp"

namespace monorun {
namespace {

// A file that serves both commands keeps their results apart.
std::filesystem::path default_directory(const std::string& file, const std::string& text,
                                        const Study& study) {
  const bool has_paths = std::ranges::any_of(parse_study_text(text, file), [](const Setting& setting) {
    return lower_case(setting.key).starts_with("path.");
  });
  std::filesystem::path directory = "results" / std::filesystem::path(file).stem();
  return directory += has_paths && !study.model->schema().estimates_A() ? "-web" : "";
}

template <Kind kind>
int run(const Job& job) {
  const Arguments& arguments = job.arguments;
  std::string text;
  job.world.on_root([&] { text = read_study_text(open_bytes(arguments.operand())); });
  job.world.broadcast(text);
  Study study;
  job.world.together([&] {
    study =
        make_study(parse_study_text(text, arguments.operand()), arguments.overrides, Written::by_user, kind);
  });
  const std::filesystem::path by_default = default_directory(arguments.operand(), text, study);
  const RunOptions options{arguments.text("out").value_or(by_default), arguments.has("overwrite"),
                           std::nullopt, arguments.has("redo-old")};
  std::string stored;
  job.world.on_root([&] {
    const std::filesystem::path path = study_path(options.directory);
    if (!options.overwrite && !is_absent(path)) stored = stored_configuration(path);
  });
  job.world.broadcast(stored);
  if (!stored.empty()) job.world.together([&] { study = on_stored_grid(study, stored); });
  if (!arguments.has("dry-run")) return job.run(study, options);
  job.world.on_root([&] { fmt::print("{}", describe_run(study, options, arguments)); });
  return exit_done;
}

std::vector<Flag> run_flags() {
  return {{"out", "DIR", "where the results go (default: results/STUDY)"},
          time_limit_flag(),
          {"dry-run", "", "print the size, the cost and an sbatch line, and write nothing"},
          redo_old_flag(),
          overwrite_flag()};
}

}  // namespace

Command run_command() {
  return {"run",
          "STUDY.ini",
          "Simulate a parameter study, or resume or grow one, alone or under mpirun or srun.",
          run_flags(),
          "mpirun -n 4 monorun run config/demo.ini --out results/demo --study.replicates=16",
          "--SECTION.KEY=VALUE overrides any key of the study file:\n" +
              describe_keys({"study", "grid", "path", "analysis", "output", "run"}) +
              "\nWith model = custom, --model.KEY and --grid.NAME take the model's own names.",
          [](const Command& command, const std::vector<std::string>& words) {
            return in_parallel(command, words, run<Kind::as_written>);
          }};
}

Command web_command() {
  return {"web",
          "STUDY.ini",
          "Lay down nonwoven webs from a row of nozzles, and measure how even they are.",
          run_flags(),
          "monorun web config/web.ini --grid.v=0.1,0.2 --web.spacing=0.5,1,2",
          "--SECTION.KEY=VALUE overrides any key of the study file:\n" +
              describe_keys({"study", "grid", "web", "output", "run"}) +
              "\nA file's [path] and [analysis] are for `monorun run`, and are not used.",
          [](const Command& command, const std::vector<std::string>& words) {
            return in_parallel(command, words, run<Kind::web>);
          }};
}

}  // namespace monorun
