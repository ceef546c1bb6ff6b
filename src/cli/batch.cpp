#include <algorithm>

#include "base/environment.hpp"
#include "base/messages.hpp"
#include "batch/batch_tables.hpp"
#include "batch/file_task.hpp"
#include "batch/groups.hpp"
#include "batch/reader.hpp"
#include "batch/rerun.hpp"
#include "cli/batch_trial.hpp"
#include "cli/open_input.hpp"
#include "cli/parallel.hpp"
#include "input/bytes/encoding.hpp"

namespace monorun {
namespace {

// These write or print more of one file than a row holds.
constexpr std::array<std::string_view, 4> flags_of_one_file{"json", "per-track", "write-study", "details"};

std::vector<Flag> batch_flags() {
  return {{"out", "DIR", "where the results go (required)"},
          {"group", "PATTERN", "group files by the {named} parts of their paths (default: by folder)"},
          {"memory", "SIZE", "memory limit per file, such as 4G (default: SLURM's per task, or none)"},
          time_limit_flag(),
          {"dry-run", "", "only print the groups, the expected run time and an sbatch command"},
          overwrite_flag()};
}

bool is_batch_flag(const std::string& name) {
  return std::ranges::count(batch_flags(), name, &Flag::name) > 0;
}

FileCommand file_command_in(const std::vector<std::string>& words) {
  for (const FileCommand command : {FileCommand::estimate, FileCommand::calibrate}) {
    if (!words.empty() && words[0] == name_of(command)) return command;
  }
  throw UsageError("`monorun batch` needs estimate or calibrate as its next word. Example: " +
                   batch_command().example);
}

// With the flags of both.
Command batch_of(FileCommand chosen) {
  Command command = batch_command();
  command.operand = "[INPUT...]";
  for (const Flag& flag :
       (chosen == FileCommand::estimate ? estimate_command() : calibrate_command()).flags) {
    if (!is_batch_flag(flag.name)) command.flags.push_back(flag);
  }
  return command;
}

// What each file is read with.
Options options_of_files(const Arguments& arguments) {
  Options asked{{}, arguments.flags};
  // The threads change no result.
  std::erase_if(asked.flags,
                [](const auto& flag) { return is_batch_flag(flag.first) || flag.first == "threads"; });
  for (const std::string_view flag : flags_of_one_file) {
    if (!asked.has(std::string(flag))) continue;
    throw InputError(
        fmt::format("--{} is for one file alone. Drop it: a batch writes estimates.csv and study.h5.", flag));
  }
  return asked;
}

// Past its share, SLURM may end the whole job. The rank itself needs some of that.
std::optional<double> memory_for_a_file(const Arguments& arguments) {
  if (const auto given = arguments.parsed("memory", parse_bytes)) return given;
  const auto a_core = environment_number("SLURM_MEM_PER_CPU");
  if (!(a_core > 0)) return std::nullopt;
  const double a_task = *a_core * environment_number("SLURM_CPUS_PER_TASK").value_or(1);
  return std::max(a_task - 128, a_task / 2) * (1U << 20U);
}

Batch batch_asked_for(FileCommand command, const Arguments& arguments) {
  if (!arguments.has("out")) throw InputError("--out is missing. Name a folder for the results.");
  if (arguments.operands.empty() && !arguments.has("group"))
    throw InputError("Name the files, or their folder. Example: " + batch_command().example);
  const Options asked = options_of_files(arguments);
  Batch batch{RowShape::of(command, asked), ""};
  batch.reader_words = {"/proc/self/exe", std::string(reader_command), std::string(name_of(command))};
  for (const std::string& word : words_of(asked)) {
    (batch.options += batch.options.empty() ? "" : " ") += shell_word(to_utf8(word));
    batch.reader_words.push_back(word);
  }
  if (command == FileCommand::estimate)
    batch.reader_words.push_back(fmt::format("--threads={}", threads_of(arguments)));
  if (const auto memory = memory_for_a_file(arguments))
    batch.reader_words.push_back(fmt::format("--memory={}M", *memory / (1U << 20U)));
  return batch;
}

void find_files(const Arguments& arguments, Batch& batch) {
  const Grouper grouper(arguments.text("group"), batch.shape.schema());
  batch.pattern = arguments.text("group").value_or("");
  std::vector<std::string> files =
      list_files(arguments.operands.empty() ? std::vector{without_names(batch.pattern)} : arguments.operands,
                 arguments.flags.at("out"));
  batch.points = points_of_files(files, arguments.text("topology"));
  for (const std::string& file : files) batch.names.add(file);
  batch.labels = grouper.labels_of(std::move(files));
}

int run_batch(const Job& job, FileCommand command) {
  const World& world = job.world;
  const Arguments& arguments = job.arguments;
  if (arguments.has("dry-run")) release_stop_signals();
  Batch batch;
  world.together([&] { batch = batch_asked_for(command, arguments); });
  world.on_root([&] { find_files(arguments, batch); });
  world.broadcast(batch.names.bytes);
  world.broadcast(batch.names.ends);
  if (!world.is_root()) batch.points = Points(batch.names.ends.size(), batch.shape.schema().axes.size());
  World::broadcast_values(batch.points.values());
  const Study study = study_of(std::move(batch));
  RunOptions options{arguments.flags.at("out"), arguments.has("overwrite"), std::nullopt};
  Rerun rerun;
  world.on_root([&] {
    if (!options.overwrite) rerun = compare_with_stored(study, options.directory);
    for (const std::string& remark : rerun.remarks) tell("{}", remark);
  });
  world.broadcast(rerun.retries);
  options.overwrite = options.overwrite || rerun.starts_anew;
  if (rerun.retries) options.to_redo = files_to_retry;
  options.write_tables = write_batch_tables;
  if (!arguments.has("dry-run")) return job.run(study, options);
  world.on_root([&] { fmt::print("{}", describe_batch(study, options, name_of(command), arguments)); });
  return exit_done;
}

int batch(const Command& /*command*/, const std::vector<std::string>& words) {
  const FileCommand chosen = file_command_in(words);
  return in_parallel(batch_of(chosen), words, [&](Job& job) {
    job.arguments.operands.erase(job.arguments.operands.begin());
    return run_batch(job, chosen);
  });
}

}  // namespace

int read_for_batch(const std::vector<std::string>& words) {
  const FileCommand command = file_command_in(words);
  const Arguments arguments = parse_arguments(batch_of(command), words);
  const Options shared = options_of_files(arguments);
  const Schema schema = RowShape::of(command, shared).schema();
  serve_rows(schema.fields, arguments.parsed("memory", parse_bytes), [&](const std::string& file) {
    Options asked{{file == "-" ? "./-" : file}, shared.flags};
    if (const auto topology = shared.text("topology"))
      asked.flags["topology"] = topology_for(file, *topology);
    const Inputs inputs{
        [&](std::size_t, const SourceOptions& how) { return open_input(asked.operand(), how); }};
    return (command == FileCommand::estimate ? answer_of_series : answer_of_fibers)(asked, inputs).reported;
  });
  return exit_done;
}

Command batch_command() {
  return {"batch",
          "estimate|calibrate INPUT...",
          "Run estimate or calibrate, with the options in their help, on many files, and compare groups.",
          batch_flags(),
          "mpirun -n 4 monorun batch estimate data --group 'data/{condition}/{day}/*' --dt 40ms --out "
          "results/cells",
          "",
          batch,
          true};
}

}  // namespace monorun
