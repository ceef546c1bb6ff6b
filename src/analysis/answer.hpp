#pragma once

#include <functional>

#include <string>

#include "analysis/command_results.hpp"
#include "analysis/options.hpp"
#include "analysis/printout.hpp"
#include "input/table/trajectory.hpp"

// All that `estimate` and `calibrate` do, for the program and for Python alike.
namespace monorun {

struct Inputs {
  // Opens an operand, by its number.
  std::function<Source(std::size_t, const SourceOptions&)> open;
  bool are_files = true;
  bool wants_drawings = false;  // of the tracks, even without `out`

  // Called with a maker of a line on how far the work is.
  std::function<void(const std::function<std::string()>&)> progress =
      [](const std::function<std::string()>&) {};
};

struct Answer {
  CommandResults reported;
  Printout text;      // without the findings
  Findings warnings;  // those of them that a person is shown
  // The text of the fitted study. Throws InputError where there is none.
  std::function<std::string()> study;
  bool study_lays_web = false;
  // The table of `per-track`, by column, as JSON.
  std::string tracks = {};
};

// Each throws InputError. Of the outputs they check all but `out`, and write `per-track` alone.
Answer answer_of_series(const Options& asked, const Inputs& inputs);
Answer answer_of_fibers(const Options& asked, const Inputs& inputs);

// Without reading a file: the quantities, lists and fields that an answer may have, with no values. Each
// throws InputError for an option that no file could mend.
CommandResults outline_of_series(const Options& asked);
CommandResults outline_of_fibers(const Options& asked);

}  // namespace monorun
