#pragma once

#include <string>
#include <vector>

#include "task/keys.hpp"

namespace monorun {

// The values of one key at a design's scattered points.
struct PointColumn {
  std::string name, place;
  std::vector<double> numbers;          // NaN for a text
  std::vector<std::string> texts = {};  // of all rows, if any is no number

  [[nodiscard]] std::string spell(std::size_t row) const;
  // The first row and those with the least and the greatest value, or else the first with each text.
  [[nodiscard]] std::vector<std::size_t> telling_rows() const;
};

// A list of points: a column a parameter, and a row a point.
struct PointTable {
  std::string name;
  std::vector<PointColumn> columns;
  std::vector<std::size_t> lines;  // of the rows, if they come from a file

  [[nodiscard]] std::size_t rows() const { return columns[0].numbers.size(); }
  [[nodiscard]] std::string place_of(std::size_t row) const;
};

// Each throws InputError. From a file's text, and from the lines of [points].
PointTable read_point_table(const std::string& name, std::string_view text);
PointTable point_table_of(const Settings& columns);

}  // namespace monorun
