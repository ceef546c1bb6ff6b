#pragma once

#include "study/readable_table.hpp"

namespace monorun {

// The main columns of the summary, for an upright page. Axes that don't vary stand once above them.
// The file compiles alone, and can be \input into a document as it is.
class LatexTable {
 public:
  LatexTable(const Schema& schema, ResultTable results, const Columns& columns);

  [[nodiscard]] std::string start(const std::string& status) const;
  [[nodiscard]] std::string row(const PointSummary& summary, std::size_t number) const;
  [[nodiscard]] static std::string end();

 private:
  [[nodiscard]] std::string head() const;

  const Schema& schema_;
  ResultTable results_;
  std::vector<std::size_t> shown_;  // of the schema's columns
  TextRow constants_, header_;
};

}  // namespace monorun
