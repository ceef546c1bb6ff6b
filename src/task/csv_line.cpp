#include "task/csv_line.hpp"

#include "base/text.hpp"

namespace monorun {

std::string csv_cell(std::string_view text) {
  // A spreadsheet takes a cell that starts with one of these signs for a formula, unless it is a number.
  const bool could_run = text.find_first_of("=+-@\t\r") == 0 && !to_number(text);
  const std::string safe = (could_run ? "'" : "") + std::string(text);
  return safe.find_first_of(",;\"\t\r\n") == std::string::npos ? safe
                                                               : '"' + replace_all(safe, "\"", "\"\"") + '"';
}

}  // namespace monorun
