#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

#include "study/summary.hpp"

namespace monorun {

inline constexpr std::string_view legend_of_results =
    "Results are mean +- standard error over the replicates.";

using TextRow = std::vector<std::string>;

// The summary as people read it: rounded, with errors in per cent.
class ReadableTable {
 public:
  explicit ReadableTable(const Schema& schema);

  [[nodiscard]] TextRow cells(const PointSummary& summary) const;

  [[nodiscard]] std::string markdown_start(const std::string& status) const;

  // The main columns, aligned. Parameters that don't vary stand once above them.
  [[nodiscard]] std::string terminal_table(const std::vector<TextRow>& rows) const;

 private:
  [[nodiscard]] std::string_view legend() const;
  // For a column of the estimates.
  [[nodiscard]] bool fits_terminal(std::size_t column, bool has_truth) const;

  const Schema& schema_;
  std::size_t columns_;  // of parameters and derived values
  TextRow header_;
};

std::string markdown_row(const TextRow& cells);

// A dash for NaN.
std::string rounded(fmt::format_string<double&> format, double value);
std::string mean_and(const Moments& moments, double spread);
std::string mean_and_sd(const Moments& moments);

}  // namespace monorun
