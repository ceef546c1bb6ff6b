#pragma once

#include <span>
#include <string>

#include "input/text/dialect.hpp"

namespace monorun {

// What the lines above the data say about the columns.
struct Header {
  std::vector<Column> columns;
  std::string format;
  bool fits = false;               // whether there is a name for each column
  std::string fault;               // set where there are names that can't be matched to the columns
  std::vector<std::size_t> lines;  // of its rows, counted from 0
  Findings findings;
};

// Reads a plain or commented header row, PLUMED's `#! FIELDS` and `#! SET`, and Grace's `@` lines.
Header read_header(std::span<const std::string> lines, const Dialect& dialect);

// A number, pi, or a multiple such as 2pi, 2*pi and -pi.
std::optional<double> multiple_of_pi(std::string_view text);

}  // namespace monorun
