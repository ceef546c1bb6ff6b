#include <algorithm>

#include "cli/parallel.hpp"
#include "cli/study_text.hpp"
#include "store/study_file.hpp"

namespace monorun {
namespace {

void check_arguments(const Arguments& arguments, const std::filesystem::path& source) {
  if (!arguments.has("out")) throw InputError("--out is missing. Name a new directory for the new results.");
  std::error_code ignored;
  if (std::filesystem::equivalent(source, arguments.flags.at("out"), ignored))
    throw InputError("--out is the study itself. Name a new directory, so that the study stays as it is.");
  for (const Setting& setting : arguments.overrides) {
    const std::string key = lower_case(setting.key);
    if (key.starts_with("analysis.") || key.starts_with("run.") || key == "model.observe" ||
        key == "model.truth")
      continue;
    throw InputError(
        fmt::format("{} can't change for stored paths. Set only analysis keys, model.observe and "
                    "model.truth, or use `monorun run`.",
                    setting.key));
  }
}

// The stored truth is that of the stored observe, so it goes with it.
Study reanalysis(Settings stored, const Settings& overrides) {
  // Measures need every step of every path.
  std::erase_if(stored, [](const Setting& setting) {
    return setting.key.starts_with("measure.") || setting.key == "path.ensemble";
  });
  const auto observed = [&](const Settings& changes) {
    const FixedSettings settings = make_study({stored, changes, true}).task->fixed_settings();
    const auto found = std::ranges::find(settings, "model.observe", &FixedSetting::key);
    return found == settings.end() ? Attribute() : found->value;
  };
  if (observed(overrides) != observed({}))
    std::erase_if(stored, [](const Setting& setting) { return setting.key == "model.truth"; });
  return make_study({stored, overrides, true});
}

int analyze(const Job& job) {
  const std::filesystem::path source = study_directory(job.arguments.operand());
  std::string configuration;
  job.world.on_root([&] {
    check_arguments(job.arguments, source);
    configuration = stored_configuration(study_path(source));
  });
  job.world.broadcast(configuration);
  Study earlier;
  Study study;
  job.world.together([&] {
    Settings stored = parse_study_text(configuration, study_path(source).string());
    // No more paths can be made.
    std::erase_if(stored, [](const Setting& setting) { return setting.key.starts_with("until."); });
    earlier = make_study({stored, {}, true});
    if (earlier.kind->rows != "paths") {
      throw InputError(fmt::format(
          "{} holds {}, and no paths to analyse. Use `monorun {}` with the new settings and another --out.",
          source.string(), earlier.kind->rows, earlier.kind->command));
    }
    study = reanalysis(stored, job.arguments.overrides);
    if (study.stored_paths == 0) {
      throw InputError(
          fmt::format("{} holds no paths, as output.paths was none. Use `monorun run` with the new settings "
                      "and another --out.",
                      source.string()));
    }
  });
  study.replicates = std::min(study.replicates, study.stored_paths.value_or(study.replicates));
  study.stored_paths = 0;
  const RunOptions options{job.arguments.flags.at("out"), job.arguments.has("overwrite"),
                           StoredSamples{source, earlier.task}, job.arguments.has("redo-old")};
  return job.run(job.fitted_to_directory(study, options), options);
}

}  // namespace

Command analyze_command() {
  return {
      "analyze",
      "DIR",
      "Estimate again from a study's stored paths, with other analysis settings.",
      {{"out", "NEWDIR", "where the new results go (required)"},
       time_limit_flag(),
       redo_old_flag(),
       overwrite_flag()},
      "mpirun -n 4 monorun analyze results/demo --out results/wide --analysis.k_max=2000",
      "--analysis.KEY=VALUE changes a setting:\n" + describe_keys({"analysis"}) +
          "\nFor your own equations, --model.observe=FORMULA names another series, and --model.truth its A.",
      [](const Command& command, const std::vector<std::string>& words) {
        return in_parallel(command, words, analyze);
      },
      true};
}

}  // namespace monorun
