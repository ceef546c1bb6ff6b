#include "base/files.hpp"
#include "base/messages.hpp"
#include "cli/dry_run.hpp"
#include "cli/parallel.hpp"
#include "cli/study_text.hpp"
#include "design/design_keys.hpp"

namespace monorun {
namespace {

// A file that serves both commands keeps their results apart.
std::filesystem::path default_directory(const std::string& file, const StudyText& text,
                                        const TaskKind& kind) {
  std::filesystem::path directory = "results" / std::filesystem::path(file).stem();
  if (kind.command != "run" && first_with(text.file, "path.") != nullptr) (directory += "-") += kind.command;
  return directory;
}

// A relative name in a study file means the table beside that file, if there is one.
void read_table_of_points(const std::filesystem::path& study_file, StudyText& text) {
  const Setting* setting = table_setting(text);
  if (setting == nullptr) return;
  const std::filesystem::path typed(trim(setting->value));
  const std::filesystem::path beside = study_file.parent_path() / typed;
  text.table_name =
      setting->place != command_line && (!is_absent(beside) || is_absent(typed)) ? beside : typed;
  naming(setting->place + ": design.file",
         [&] { text.table = read_study_text(open_bytes(text.table_name)); });
}

int run(const Job& job, std::string_view command) {
  const Arguments& arguments = job.arguments;
  if (arguments.has("dry-run")) release_stop_signals();
  std::string text;
  job.world.on_root([&] { text = read_study_text(open_bytes(arguments.operand())); });
  job.world.broadcast(text);
  StudyText written;
  job.world.together([&] { written = {parse_study_text(text, arguments.operand()), arguments.overrides}; });
  job.world.on_root([&] { read_table_of_points(arguments.operand(), written); });
  job.world.broadcast(written.table_name);
  job.world.broadcast(written.table);
  Study study;
  std::filesystem::path by_default;
  job.world.together([&] {
    study = make_study(written, command);
    by_default = default_directory(arguments.operand(), written, *study.kind);
  });
  if (job.world.is_root() && !study.warning.empty()) tell("warning: {}", study.warning);
  const RunOptions options{arguments.text("out").value_or(by_default), arguments.has("overwrite"),
                           std::nullopt, arguments.has("redo-old")};
  study = job.fitted_to_directory(study, options);
  if (!arguments.has("dry-run")) return job.run(study, options);
  job.world.on_root([&] { fmt::print("{}", describe_run(study, options, arguments)); });
  return exit_done;
}

int run_in_parallel(const Command& command, const std::vector<std::string>& words) {
  return in_parallel(command, words, [&](const Job& job) { return run(job, command.name); });
}

std::vector<Flag> run_flags() {
  return {{"out", "DIR", "where the results go (default: results/STUDY)"},
          time_limit_flag(),
          {"dry-run", "", "only print the size, the expected run time and an sbatch command"},
          redo_old_flag(),
          overwrite_flag()};
}

}  // namespace

Command run_command() {
  return {"run",
          "STUDY.ini",
          "Run, resume or extend a parameter study, on one core or under mpirun or srun.",
          run_flags(),
          "mpirun -n 4 monorun run config/demo.ini --out results/demo --study.replicates=16",
          "--SECTION.KEY=VALUE overrides any key of the study file:\n" +
              describe_keys({"study", "grid", "design", "path", "analysis", "until", "output", "run"}) +
              "\nWith model = custom, --model.KEY and --grid.NAME take the names that your equations use.",
          run_in_parallel,
          true};
}

Command web_command() {
  return {"web",
          "STUDY.ini",
          "Lay down nonwoven webs from a row of nozzles, and measure how even they are.",
          run_flags(),
          "monorun web config/web.ini --grid.v=0.1,0.2 --web.spacing=0.5,1,2",
          "--SECTION.KEY=VALUE overrides any key of the study file:\n" +
              describe_keys({"study", "grid", "design", "web", "until", "output", "run"},
                            {{"study.model", "smooth", "the fiber model: smooth or basic"},
                             {"study.replicates", "1", "independent webs at each parameter point"},
                             {"output.paths", "1",
                              "webs per point that store fibers for the picture: all, none or a number"}}) +
              "\nA file's [path] and [analysis] are for `monorun run`, and are not used.",
          run_in_parallel,
          true};
}

}  // namespace monorun
