#pragma once

#include "base/files.hpp"
#include "study/table_rows.hpp"

namespace monorun {

// The three summary tables, which rank 0 puts together from the pieces of all shares, in their order.
class SummaryFiles {
 public:
  // A `warning` stands in each table for people.
  SummaryFiles(const TableRows& rows, const std::string& warning, const std::filesystem::path& directory);

  void add(TablePiece& piece);
  // Gives the files their names, and returns a table for the terminal.
  std::string commit();

 private:
  [[nodiscard]] std::string notes() const;

  const TableRows& rows_;
  std::string status_, versions_, warning_;
  TextFile csv_, markdown_, latex_;
  PointSummary point_;  // the one whose shares are coming in
  std::size_t summaries_ = 0, points_ = 0;
  double fewest_paths_ = infinity;   // at a point that has an error
  std::vector<PointSummary> shown_;  // in the terminal
};

}  // namespace monorun
