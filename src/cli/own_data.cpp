#include "analysis/answer.hpp"
#include "analysis/json.hpp"
#include "analysis/surrogate.hpp"
#include "base/messages.hpp"
#include "cli/commands.hpp"
#include "cli/open_input.hpp"
#include "cli/progress_line.hpp"
#include "cli/result_file.hpp"
#include "cli/study_text.hpp"
#include "hdf5/file.hpp"

namespace monorun {
namespace {

std::vector<Flag> with_shared_flags(std::vector<Flag> flags) {
  flags.insert(
      flags.end(),
      {{"scale", "WHICH",
        "which diffusive regime to quote: finest (short-time), coarsest (long-time), or auto"},
       {"k-max", "N", "largest lag for A_star, in samples (default: 400, less for short data)"},
       {"ties", "RULE", "zero increments: skip them (default), or strict, as in the paper"},
       {"indicator", "NAME", "run-length statistic for A_star: mean, remaining, variance or frequency"},
       {"dataset", "PATH", "the dataset of an HDF5 or .npz file; PATH[i,j] picks a part"},
       {"decimal", "MARK", "the decimal mark, point or comma, if the file is ambiguous"},
       {"json", "", "print everything as JSON"},
       {"out", "FILE.h5", "write everything to an HDF5 file, for `monorun report`"},
       {"overwrite", "", "replace an existing file even if it is not an output of this kind"}});
  return flags;
}

void write_study(const std::string& path, const Command& command, const Answer& answer) {
  const std::string text = answer.study();
  make_study({parse_study_text(text, "the fitted model"), {}});
  write_own_study(path, command.name, text);
  if (command.name == "estimate")
    return tell("Simulate the fitted equation with: monorun run {}", shell_word(path));
  tell("Lay down fibers like this one with: monorun run {}", shell_word(path));
  if (answer.study_lays_web) tell("Lay down a web of them with: monorun web {}", shell_word(path));
}

void refuse_directories(const Command& command, const Arguments& arguments) {
  for (const std::string& operand : arguments.operands) {
    if (std::error_code ignored; !std::filesystem::is_directory(operand, ignored)) continue;
    throw InputError(fmt::format(
        "{} is a directory. Name a file, or analyse each file in it with `monorun batch {} {} --out DIR`.",
        operand, command.name, shell_word(operand)));
  }
}

void warn_of_text_name(const std::filesystem::path& out) {
  if (std::ranges::count(split(".json .csv .tsv .txt", ' '), lower_case(out.extension().string())) == 0)
    return;
  tell(
      "warning: --out writes HDF5, so {} is not a text file. For JSON, give --json instead, and redirect the "
      "output.",
      out.string());
}

template <Answer (*answer_of)(const Options&, const Inputs&)>
int deliver(const Command& command, const std::vector<std::string>& words) {
  const Arguments arguments = parse_arguments(command, words);
  const auto out = arguments.text("out");
  if (out) check_output(arguments, "out", hdf5::is_hdf5(*out) && is_result_file(*out));
  refuse_directories(command, arguments);
  ProgressLine progress;
  const Answer answer = answer_of(
      arguments,
      {.open = [&](std::size_t i,
                   const SourceOptions& options) { return open_input(arguments.operands[i], options); },
       .progress = [&](const std::function<std::string()>& text) { progress.show(text); }});
  progress.clear();
  if (out) write_result_file(*out, answer.reported);
  fmt::print("{}", arguments.has("json") ? to_json(answer.reported, Audience::command_line)
                                         : answer.text.for_terminal());
  static_cast<void>(std::fflush(stdout));  // main reports a failure; the warnings are to come last
  for (const Finding& finding : answer.warnings)
    tell("warning: {}", finding.text.text(Audience::command_line));
  if (out) warn_of_text_name(*out);
  if (const auto study = arguments.text("write-study"))
    naming("--write-study", [&] { write_study(*study, command, answer); });
  return exit_done;
}

}  // namespace

Command estimate_command() {
  return {
      "estimate",
      "FILE...",
      "Estimate D and A from a series, tracks or a trajectory: in text, NumPy, HDF5 or MD files, or - "
      "for standard input.",
      with_shared_flags(
          {{"column", "C", "the column of the values: its name, or its number counted from 1"},
           {"columns", "X,Y,Z", "the columns of several coordinates, which are pooled into one D"},
           {"dt", "X", "the time between neighbouring samples, such as 0.04, 40ms or 1/24s"},
           {"unit", "UNIT", "the unit of the values, such as nm, if the file gives none"},
           {"pixel-size", "SIZE", "the length of a pixel, such as 0.122um, for values in pixels"},
           {"report-in", "UNIT", "convert the answer to this unit of D, such as um2/s or cm2/s"},
           {"time-column", "C", "the column of times or frame numbers, or none for evenly spaced rows"},
           {"track-column", "C", "the column of the track ids, or none for a single series"},
           {"turns-back", "HOW", "what a jump back in time means: restart, track (a new one), or auto"},
           {"types", "LIST", "the atom types or elements to use, such as 1,2 or O"},
           {"topology", "FILE", "the file with the atoms' names and bonds, such as md.tpr"},
           {"select", "TEXT", "the atoms to use, in MDAnalysis's language, such as 'name OW'"},
           {"molecules", "", "use the centres of mass of the selected atoms' molecules"},
           {"box", "X,Y,Z", "unwrap a periodic box with these edge lengths; 0 means not periodic"},
           {"period", "P", "unwrap an angle or a coordinate of this period, such as 2pi, 360 or 4.2"},
           {"remove-drift", "", "subtract the drift that all tracks have in common"},
           {"log", "", "use the logarithms of the values, as for prices"},
           {"increments", "", "the values are increments, such as returns: sum them first"},
           {"velocity", "", "the values are a velocity or a rate: integrate them over time first"},
           {"lon-lat", "", "the coordinates are longitude and latitude; the results are in metres"},
           {"as-path", "", "read a column as positions even if it is named like an MSD"},
           {"by-state", "", "also estimate A(x) and the drift F(x), with their standard errors"},
           {"write-study", "FILE.ini", "write the simplest equation that fits A(x) and F(x) as a study file"},
           {"per-track", "FILE.csv", "write a table with the D of each track"},
           {"threads", "N", "threads for many tracks (default: all cores given, or 1 under MPI)"},
           {"details", "", "also plot the run-length curves behind A_star, and print its warnings"}}),
      "monorun estimate trace.csv --column x --dt 2.5ms --unit nm",
      "",
      deliver<answer_of_series>};
}

Command calibrate_command() {
  return {"calibrate",
          "FILE",
          "Fit the lay-down model's A, sigma1, sigma2 and phi to the points of measured fibers.",
          with_shared_flags(
              {{"v", "V", "belt speed over production speed (required)"},
               {"columns", "X,Y", "the columns along and across the belt, by name or number"},
               {"track-column", "C", "the column of the fiber ids, or none (default: found by its name)"},
               {"dt", "X", "the arc length between points, such as 0.5mm (default: measured from them)"},
               {"unit", "UNIT", "the unit of the coordinates, such as mm, if the file gives none"},
               {"pixel-size", "SIZE", "the length of a pixel, such as 0.2mm, for coordinates in pixels"},
               {"frame", "FRAME", "the frame of reference: belt (default; the paper's eta) or nozzle (xi)"},
               {"origin", "X,Y",
                "the nozzle's position when the first point was laid (default: fitted in the belt frame, 0,0 "
                "in the nozzle frame)"},
               {"write-study", "FILE.ini", "write a study file that lays down fibers like this one"}}),
          "monorun calibrate fiber.csv --v 0.1 --write-study surrogate.ini",
          "",
          deliver<answer_of_fibers>};
}

}  // namespace monorun
