#pragma once

#include <array>
#include <span>
#include <string>

#include "store/study_file.hpp"
#include "study/latex_table.hpp"
#include "study/rounds.hpp"
#include "task/task.hpp"

namespace monorun {

inline constexpr std::array<std::string_view, 4> table_names{"estimates.csv", "summary.csv", "summary.md",
                                                             "summary.tex"};

// What a share of the paths adds to the tables: a text for each, and then its packed summaries.
struct TablePiece {
  enum Part : std::uint8_t { estimates, csv, markdown, latex, summaries };

  std::array<std::string, summaries + 1> parts;
  std::uint64_t digest = 0;
};

// Turns a study's rows into text, a share at a time. A share is some whole points, or part of one that has
// many replicates. The shares don't depend on the ranks, and so neither does the rounding of a mean.
class TableRows {
 public:
  TableRows(const Task& task, const StudyFile& file, std::span<const std::uint8_t> done, const Until* until,
            const Standing* standing);

  static std::size_t count_shares(const Layout& layout);
  // If so, a piece has no rows for the summary tables.
  [[nodiscard]] bool splits_points() const;
  [[nodiscard]] TablePiece piece(std::size_t share) const;

  [[nodiscard]] PointSummary empty_summary(std::size_t point) const;
  void add_point(const PointSummary& summary, std::size_t point, TablePiece& piece) const;

  [[nodiscard]] const Task& task() const { return task_; }
  [[nodiscard]] const StudyFile& file() const { return file_; }
  [[nodiscard]] std::size_t paths_done() const { return paths_done_; }
  [[nodiscard]] std::size_t paths_total() const { return paths_total_; }
  [[nodiscard]] bool is_partial() const {
    return paths_done_ < paths_total_ || (standing_ != nullptr && !standing_->is_final);
  }
  // How many points are precise. Empty without [until].
  [[nodiscard]] std::string precision() const;
  [[nodiscard]] ResultTable table(Medium medium) const;
  [[nodiscard]] Summary& summary() const { return *summary_; }
  [[nodiscard]] const ReadableTable& markdown() const { return markdown_; }
  [[nodiscard]] const LatexTable& latex() const { return latex_; }

 private:
  [[nodiscard]] std::vector<PathIndex> paths_of(std::size_t share) const;
  void add_columns(const PointSummary& summary, CsvLine& line) const;
  void add_targets(const PointSummary& summary, CsvLine& line) const;
  void end(CsvLine& line) const;

  const Task& task_;
  const StudyFile& file_;
  const Layout& layout_;
  std::span<const std::uint8_t> done_;
  const Until* until_;
  const Standing* standing_;
  std::span<const Target> targets_;
  std::size_t paths_done_, paths_total_;
  Points derived_;
  std::vector<std::string_view> columns_;
  std::unique_ptr<Summary> summary_;
  std::string own_header_;  // the summary's columns, each between commas
  ReadableTable markdown_;
  LatexTable latex_;
};

}  // namespace monorun
