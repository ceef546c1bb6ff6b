#pragma once

#include <string>
#include <vector>

#include "study/summary.hpp"

namespace monorun {

using TextRow = std::vector<std::string>;

// The summary as people read it: rounded, with errors in per cent.
TextRow readable_header();
TextRow readable_cells(const PointSummary& summary);

std::string markdown_start(const std::string& status);
std::string markdown_row(const TextRow& cells);

// The file compiles alone, and can be \input into a document as it is.
std::string latex_start(const std::string& status);
std::string latex_row(const TextRow& cells, std::size_t row);
std::string latex_end();

// The main columns, aligned. Parameters that don't vary stand once above them.
std::string terminal_table(const std::vector<TextRow>& rows);

}  // namespace monorun
