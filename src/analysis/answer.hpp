#pragma once

#include <functional>
#include <span>
#include <string>

#include "analysis/options.hpp"
#include "input/table/trajectory.hpp"
#include "model/findings.hpp"

// All that `estimate` and `calibrate` do, for the program and for Python alike.
namespace monorun {

struct Inputs {
  // Opens an operand, by its number.
  std::function<Source(std::size_t, const SourceOptions&)> open;
  bool are_files = true;
  std::span<const double> plain_series = {};  // if the only operand is one that lies in memory
  // Called with a maker of a line on how far the work is.
  std::function<void(const std::function<std::string()>&)> progress =
      [](const std::function<std::string()>&) {};
};

struct Answer {
  Findings findings;
  std::string text;  // for a person, without the notes
  // The text of the fitted study. Throws InputError where there is none.
  std::function<std::string()> study;
  bool study_lays_web = false;
};

// Each throws InputError. Of the outputs they check all but --out, and write --per-track alone.
Answer answer_of_series(const Options& asked, const Inputs& inputs);
Answer answer_of_fibers(const Options& asked, const Inputs& inputs);

}  // namespace monorun
