#include "study/readable_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace monorun {
namespace {

constexpr std::string_view legend_of_estimates =
    "Estimates are mean +- standard deviation between paths. Bias and RMSE are relative to the true A, and "
    "coverage is the share of 95% intervals that hold it.";
constexpr std::array<std::string_view, 4> estimators{"A_naive", "A_star", "A_extqv", "A_corrected"};
constexpr std::string_view terminal_legend =
    "Quote A_corrected. A_naive is the usual estimate, and A_star the paper's. +- is the spread between "
    "paths,\n"
    "and coverage the share of 95% intervals that hold the true A.";

}  // namespace

std::string rounded(fmt::format_string<double&> format, double value) {
  return std::isfinite(value) ? fmt::format(format, value) : "-";
}

std::string mean_and(const Moments& moments, double spread) {
  return rounded("{:#.4g}", moments.mean()) + (std::isnan(spread) ? "" : rounded(" +- {:.2g}", spread));
}

std::string mean_and_sd(const Moments& moments) { return mean_and(moments, moments.sd()); }

ReadableTable::ReadableTable(const Schema& schema) : schema_(schema), columns_(schema.columns().size()) {
  for (const std::string_view name : schema.columns()) header_.emplace_back(name);
  if (schema.estimates_A()) {
    header_.insert(header_.end(), {"paths", "k_star"});
    for (const std::string_view name : estimators)
      header_.insert(header_.end(), {std::string(name), "bias", "RMSE"});
    header_.insert(header_.end(), {"coverage", "ok/marginal/no_scale"});
  } else {
    header_.emplace_back("replicates");
  }
  for (const Summarised& own : schema.own_summaries) header_.emplace_back(own.name);
}

TextRow ReadableTable::cells(const PointSummary& summary) const {
  TextRow cells;
  for (const double value : summary.columns) cells.push_back(rounded("{:.6g}", value));
  cells.push_back(std::to_string(summary.paths_done));
  if (!schema_.estimates_A()) {
    for (const Moments& moments : summary.moments)
      cells.push_back(mean_and(moments, moments.standard_error()));
    return cells;
  }
  cells.push_back(rounded("{:.1f}", summary.of("k_star").mean()));
  const double A = summary.true_A();
  for (const std::string_view name : estimators) {
    const Moments& moments = summary.of(name);
    cells.insert(cells.end(), {mean_and_sd(moments), rounded("{:+.2f}%", 100 * (moments.mean() / A - 1)),
                               rounded("{:.2f}%", 100 * moments.rmse(A) / A)});
  }
  cells.insert(cells.end(), {rounded("{:.0f}%", 100 * summary.coverage.mean()),
                             fmt::format("{}", fmt::join(summary.verdicts, "/"))});
  for (const Summarised& own : schema_.own_summaries) cells.push_back(mean_and_sd(summary.of(own.name)));
  return cells;
}

std::string_view ReadableTable::legend() const {
  return schema_.estimates_A() ? legend_of_estimates : legend_of_results;
}

std::string ReadableTable::markdown_start(const std::string& status) const {
  return fmt::format("# Study summary\n\n{} {}\n\n{}{}", status, replace_all(legend(), "+-", "±"),
                     markdown_row(header_), markdown_row(TextRow(header_.size(), "--:")));
}

std::string markdown_row(const TextRow& cells) {
  return replace_all(fmt::format("| {} |\n", fmt::join(cells, " | ")), "+-", "±");
}

bool ReadableTable::fits_terminal(std::size_t column, bool has_truth) const {
  const std::string& name = header_[column];
  if (name == "bias")
    return has_truth && (header_[column - 1] == "A_star" || header_[column - 1] == "A_corrected");
  if (name == "RMSE") return has_truth && header_[column - 2] == "A_corrected";
  return name != "A_extqv" && name != "k_star" && (has_truth || name != "coverage");
}

std::string ReadableTable::terminal_table(const std::vector<TextRow>& rows) const {
  TextRow lines(rows.size() + 1);
  TextRow constants;
  const auto truth = static_cast<std::size_t>(std::ranges::find(header_, schema_.true_A) - header_.begin());
  const bool has_truth = schema_.estimates_A() &&
                         std::ranges::any_of(rows, [&](const TextRow& row) { return row[truth] != "-"; });
  const std::size_t shown = header_.size() - (schema_.estimates_A() ? schema_.own_summaries.size() : 0);
  for (std::size_t column = 0; column < shown; ++column) {
    if (column < columns_ ? column == truth && !has_truth : !fits_terminal(column, has_truth)) continue;
    const auto same_as_first = [&](const TextRow& row) { return row[column] == rows[0][column]; };
    if (column < columns_ && column != truth && std::ranges::all_of(rows, same_as_first)) {
      if (rows[0][column] != "-") constants.push_back(header_[column] + " = " + rows[0][column]);
      continue;
    }
    TextRow cells{header_[column]};
    for (const TextRow& row : rows)
      cells.push_back(header_[column] == "A_naive" ? row[column].substr(0, row[column].find(' '))
                                                   : row[column]);
    const std::size_t width =
        std::ranges::max(cells, {}, &std::string::size).size() + (lines[0].empty() ? 0 : 2);
    for (std::size_t line = 0; line < lines.size(); ++line)
      lines[line] += fmt::format("{:>{}}", cells[line], width);
  }
  const std::string_view key = schema_.estimates_A() ? terminal_legend : legend_of_results;
  return fmt::format("{}{}{}\n{}\n", fmt::join(constants, ", "), constants.empty() ? "" : "\n",
                     fmt::join(lines, "\n"), key);
}

}  // namespace monorun
