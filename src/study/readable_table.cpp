#include "study/readable_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace monorun {
namespace {

constexpr std::string_view legend =
    "Estimates are mean +- standard deviation between paths. Bias and RMSE are relative to the true A, and "
    "coverage is the share of 95% intervals that hold it.";
constexpr std::array<std::string_view, 4> estimators{"A_naive", "A_star", "A_extqv", "A_corrected"};
constexpr std::array<std::string_view, 4> ranges{"sigma1_std", "sigma2_std", "sigma1_drift", "sigma2_drift"};
constexpr std::size_t latex_rows_a_page = 40;

std::string number(fmt::format_string<double&> format, double value) {
  return std::isnan(value) ? "-" : fmt::format(format, value);
}

std::string mean_and_sd(const Moments& moments) {
  return number("{:#.4g}", moments.mean()) +
         (std::isnan(moments.sd()) ? "" : number(" +- {:.2g}", moments.sd()));
}

std::string to_latex(const std::string& text) {
  return replace_all(replace_all(replace_all(text, "_", "\\_"), "%", "\\%"), "+-", "$\\pm$");
}

std::string latex_line(const TextRow& cells) {
  return to_latex(fmt::format("{} \\\\\n", fmt::join(cells, " & ")));
}

// Shrinks to the width of the line.
std::string latex_table_start() {
  return fmt::format(
      "\\noindent\\resizebox{{\\linewidth}}{{!}}{{\\begin{{tabular}}{{{}}}\n\\hline\n{}\\hline\n",
      std::string(readable_header().size(), 'r'), latex_line(readable_header()));
}

constexpr std::string_view latex_table_end = "\\hline\n\\end{tabular}}\\par\n";

}  // namespace

TextRow readable_header() {
  TextRow cells(parameter_names.begin(), parameter_names.end());
  cells.insert(cells.end(), {"paths", "k_star"});
  for (const std::string_view name : estimators)
    cells.insert(cells.end(), {std::string(name), "bias", "RMSE"});
  cells.insert(cells.end(), {"coverage", "ok/marginal/no_scale"});
  cells.insert(cells.end(), ranges.begin(), ranges.end());
  return cells;
}

TextRow readable_cells(const PointSummary& summary) {
  TextRow cells;
  for (const double value : summary.point.values()) cells.push_back(number("{:.6g}", value));
  cells.insert(cells.end(),
               {std::to_string(summary.paths_done), number("{:.1f}", summary.of("k_star").mean())});
  const double A = summary.point.A;
  for (const std::string_view name : estimators) {
    const Moments& moments = summary.of(name);
    cells.insert(cells.end(), {mean_and_sd(moments), number("{:+.2f}%", 100 * (moments.mean() / A - 1)),
                               number("{:.2f}%", 100 * moments.rmse(A) / A)});
  }
  cells.insert(cells.end(), {number("{:.0f}%", 100 * summary.coverage.mean()),
                             fmt::format("{}", fmt::join(summary.verdicts, "/"))});
  for (const std::string_view name : ranges) cells.push_back(mean_and_sd(summary.of(name)));
  return cells;
}

std::string markdown_start(const std::string& status) {
  const TextRow header = readable_header();
  return fmt::format("# Study summary\n\n{} {}\n\n{}{}", status, replace_all(legend, "+-", "±"),
                     markdown_row(header), markdown_row(TextRow(header.size(), "--:")));
}

std::string markdown_row(const TextRow& cells) {
  return replace_all(fmt::format("| {} |\n", fmt::join(cells, " | ")), "+-", "±");
}

std::string latex_start(const std::string& status) {
  return "% Compile this file alone, or \\input it into a document that loads graphicx.\n"
         "\\expandafter\\ifx\\csname @nodocument\\endcsname\\relax\\def\\monorunend{}\\else\n"
         "\\documentclass{article}\\usepackage{graphicx}\\usepackage[landscape,margin=15mm]{geometry}\n"
         "\\def\\monorunend{\\end{document}}\\begin{document}\\fi\n\\noindent " +
         to_latex(fmt::format("{} {}\\par\\medskip\n", status, legend)) + latex_table_start();
}

std::string latex_row(const TextRow& cells, std::size_t row) {
  return (row > 0 && row % latex_rows_a_page == 0 ? std::string(latex_table_end) + latex_table_start() : "") +
         latex_line(cells);
}

std::string latex_end() { return std::string(latex_table_end) + "\\monorunend\n"; }

std::string terminal_table(const std::vector<TextRow>& rows) {
  const TextRow header = readable_header();
  TextRow lines(rows.size() + 1);
  TextRow constants;
  std::string_view estimator;
  for (std::size_t column = 0; column + ranges.size() < header.size(); ++column) {
    if (header[column].starts_with("A_")) estimator = header[column];
    const bool is_error = header[column] == "bias" || header[column] == "RMSE";
    if (header[column] == "A_extqv" ||
        (is_error && estimator != "A_corrected" && (estimator != "A_star" || header[column] == "RMSE")))
      continue;
    const auto same_as_first = [&](const TextRow& row) { return row[column] == rows[0][column]; };
    if (column > 0 && column < parameter_names.size() && std::ranges::all_of(rows, same_as_first)) {
      if (rows[0][column] != "-") constants.push_back(header[column] + " = " + rows[0][column]);
      continue;
    }
    TextRow cells{header[column]};
    for (const TextRow& row : rows)
      cells.push_back(estimator == "A_naive" ? row[column].substr(0, row[column].find(' ')) : row[column]);
    const std::size_t width = std::ranges::max(cells, {}, &std::string::size).size() + (column == 0 ? 0 : 2);
    for (std::size_t line = 0; line < lines.size(); ++line)
      lines[line] += fmt::format("{:>{}}", cells[line], width);
  }
  return fmt::format("{}{}{}\n", fmt::join(constants, ", "), constants.empty() ? "" : "\n",
                     fmt::join(lines, "\n"));
}

}  // namespace monorun
