#include "task/csv_line.hpp"

#include <fmt/compile.h>

#include <array>
#include <cmath>

#include "base/text.hpp"

namespace monorun {

void CsvLine::add(std::string_view column, double value, std::string_view column_suffix) {
  std::array<char, 32> text;
  char* end = std::isnan(value) ? text.data() : fmt::format_to(text.data(), FMT_COMPILE("{}"), value);
  add(column, std::string_view(text.data(), end), column_suffix);
}

std::string csv_cell(std::string_view text) {
  // A spreadsheet takes a cell that starts with one of these signs for a formula, unless it is a number.
  const bool could_run = text.find_first_of("=+-@\t\r") == 0 && !to_number(text);
  const std::string safe = (could_run ? "'" : "") + std::string(text);
  return safe.find_first_of(",;\"\t\r\n") == std::string::npos ? safe
                                                               : '"' + replace_all(safe, "\"", "\"\"") + '"';
}

}  // namespace monorun
