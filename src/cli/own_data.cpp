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
      {{"scale", "WHICH", "the diffusive scale to quote: finest (short-time), coarsest (long-time), or auto"},
       {"k-max", "N", "largest lag of the paper's curves (default: 400, less if the data are short)"},
       {"ties", "RULE", "skip (default) leaves zero increments out; strict is the paper's rule"},
       {"indicator", "NAME", "what the tube is fitted to: mean, remaining, variance, frequency"},
       {"dataset", "PATH", "the dataset of an HDF5 or .npz file; PATH[i,j] picks a part"},
       {"decimal", "MARK", "point or comma, where a file could mean either"},
       {"json", "", "print everything as JSON"},
       {"out", "FILE.h5", "write everything to an HDF5 file, for `monorun report`"},
       {"overwrite", "", "let an output replace a file of another kind"}});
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

template <Answer (*answer_of)(const Options&, const Inputs&)>
int deliver(const Command& command, const std::vector<std::string>& words) {
  const Arguments arguments = parse_arguments(command, words);
  const auto out = arguments.text("out");
  if (out) check_output(arguments, "out", hdf5::is_hdf5(*out) && is_result_file(*out));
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
  if (const auto study = arguments.text("write-study"))
    naming("--write-study", [&] { write_study(*study, command, answer); });
  return exit_done;
}

}  // namespace

Command estimate_command() {
  return {"estimate",
          "FILE...",
          "Estimate D and A from a series, tracks or a trajectory: in text, NumPy, HDF5 or MD files, or - "
          "for standard input.",
          with_shared_flags(
              {{"column", "C", "the values: a name, or a number counted from 1"},
               {"columns", "X,Y,Z", "several coordinates, which are pooled"},
               {"dt", "X", "the time between neighbouring samples, such as 0.04, 40ms or 1/24s"},
               {"threads", "N", "for large data (default: the cores that it is given, or 1 under MPI)"},
               {"unit", "UNIT", "the unit of the values, such as nm, where the file names none"},
               {"pixel-size", "SIZE", "the length of one of their units, such as 0.122um"},
               {"report-in", "UNIT", "convert the answer to this unit of D, such as um2/s or cm2/s"},
               {"time-column", "C", "the times or frames, even or not; none takes the rows as even"},
               {"track-column", "C", "the ids of the tracks, or none"},
               {"turns-back", "HOW", "time that goes back is a restart, a new track, or auto"},
               {"types", "LIST", "the atom types or elements to use, such as 1,2 or O"},
               {"topology", "FILE", "the names and bonds of a trajectory's atoms, such as md.tpr"},
               {"select", "TEXT", "the atoms to use, in MDAnalysis's language, such as 'name OW'"},
               {"molecules", "", "use the centres of mass of those atoms' whole molecules"},
               {"box", "X,Y,Z", "unwrap a periodic box with these edges; 0 for an open one"},
               {"period", "P", "unwrap an angle or a periodic box: 2pi, 360, 4.2"},
               {"remove-drift", "", "take the motion that all tracks share off each"},
               {"log", "", "use the logarithms of the values, as for prices"},
               {"increments", "", "the values are steps, such as returns, and are summed"},
               {"velocity", "", "the values are a rate, and are integrated over time"},
               {"lon-lat", "", "the two coordinates are degrees on the Earth; answer in metres"},
               {"as-path", "", "read a column though it is called a mean squared displacement"},
               {"by-state", "", "also give A(x) and the drift F(x), with their errors"},
               {"write-study", "FILE.ini", "write their simplest equation as a study file"},
               {"per-track", "FILE.csv", "write a row for each track"},
               {"details", "", "also print the curves of the paper's rule, and the warnings about it"}}),
          "monorun estimate trace.csv --column x --dt 2.5ms --unit nm",
          "",
          deliver<answer_of_series>};
}

Command calibrate_command() {
  return {
      "calibrate",
      "FILE",
      "Fit the lay-down model's A, sigma1, sigma2 and phi to the points of measured fibers.",
      with_shared_flags(
          {{"v", "V", "belt speed over production speed (required)"},
           {"columns", "X,Y", "the coordinates along and across the belt: names or numbers"},
           {"track-column", "C",
            "the column that tells several fibers apart, or none (default: by its name)"},
           {"dt", "X", "the spacing along the fiber (default: the measured segment length)"},
           {"unit", "UNIT", "the unit of the coordinates, such as mm, where the file names none"},
           {"frame", "FRAME", "belt (default) if the file holds eta, nozzle if it holds xi"},
           {"origin", "X,Y",
            "where the nozzle is at the first point (default: fitted on the belt, and 0,0 in its own frame)"},
           {"write-study", "FILE.ini", "write a study file that lays down fibers like this one"}}),
      "monorun calibrate fiber.csv --v 0.1 --write-study surrogate.ini",
      "",
      deliver<answer_of_fibers>};
}

}  // namespace monorun
