#pragma once

#include <fmt/compile.h>

#include <array>
#include <cmath>
#include <string>
#include <string_view>

namespace monorun {

// Appends a line to a CSV table, from pairs of a column and a value: either the columns, or the values.
class CsvLine {
 public:
  CsvLine(std::string& table, bool is_header) : table_(table), is_header_(is_header) {}

  // The text stands as it is. Users' text goes through `csv_cell` first.
  void add(std::string_view column, std::string_view text, std::string_view column_suffix = "") {
    if (is_header_) table_ += column;
    (table_ += is_header_ ? column_suffix : text) += ',';
  }

  // As the shortest text that reads back as the same number, and nothing for NaN.
  void add(std::string_view column, double value, std::string_view column_suffix = "") {
    std::array<char, 32> text;
    char* end = std::isnan(value) ? text.data() : fmt::format_to(text.data(), FMT_COMPILE("{}"), value);
    add(column, std::string_view(text.data(), end), column_suffix);
  }

  void end() { table_.back() = '\n'; }

 private:
  std::string& table_;
  bool is_header_;
};

// Users' text as a cell that a spreadsheet takes for text.
std::string csv_cell(std::string_view text);

}  // namespace monorun
