#pragma once

#include <string>
#include <vector>

#include "task/summary.hpp"

namespace monorun {

using TextRow = std::vector<std::string>;

// The value of one of the schema's columns, rounded. A user's text goes through `escape`.
std::string column_cell(const Schema& schema, std::size_t column, double value,
                        std::string (*escape)(std::string_view));
// The one that such cells are in.
Unit unit_of_column(const Schema& schema, std::size_t column);

// The summary as people read it, in Markdown or in a terminal.
class ReadableTable {
 public:
  ReadableTable(const Schema& schema, ResultTable results) : schema_(schema), results_(std::move(results)) {}

  [[nodiscard]] std::string markdown_start(const std::string& status) const;
  [[nodiscard]] std::string markdown_row(const PointSummary& point) const;

  // Columns of the schema that don't vary stand once above the table.
  [[nodiscard]] std::string aligned(const std::vector<PointSummary>& points) const;

 private:
  [[nodiscard]] TextRow header() const;
  [[nodiscard]] TextRow cells(const PointSummary& point, std::string (*escape)(std::string_view)) const;

  const Schema& schema_;
  ResultTable results_;
};

}  // namespace monorun
