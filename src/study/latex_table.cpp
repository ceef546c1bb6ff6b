#include "study/latex_table.hpp"

#include <fmt/ranges.h>

#include <cmath>

#include "task/escapes.hpp"

namespace monorun {
namespace {

constexpr std::size_t latex_rows_a_page = 40;
constexpr std::string_view latex_table_end = "\\bottomrule\n\\end{tabular}}\\par\n";

}  // namespace

LatexTable::LatexTable(const Schema& schema, ResultTable results, const Columns& columns)
    : schema_(schema), results_(std::move(results)) {
  const std::vector<std::string_view> names = schema.columns();
  for (std::size_t column = 0; column < names.size(); ++column) {
    const Moments values = columns.moments(column);
    if (std::isnan(values.mean())) continue;
    const bool is_pinned = names[column] == results_.pinned;
    const std::string unit = unit_of_column(schema, column).latex();
    if (values.sd() > 0 || is_pinned) {
      shown_.push_back(column);
      header_.push_back(
          with_unit(is_pinned ? std::string(results_.pinned_title) : latex_symbol(names[column]), unit));
    } else {
      constants_.push_back(fmt::format("{} = {}{}{}", latex_symbol(names[column]),
                                       column_cell(schema, column, values.mean(), escape_latex),
                                       unit.empty() ? "" : "~", unit));
    }
  }
  for (const ResultTable::Column& column : results_.columns) header_.push_back(column.title);
}

// It shrinks only if it is wider than the line.
std::string LatexTable::head() const {
  return fmt::format(
      "\\noindent\\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{\\small"
      "\\setlength{{\\tabcolsep}}{{4pt}}\\begin{{tabular}}{{{}}}\n\\toprule\n{} \\\\\n\\midrule\n",
      std::string(header_.size(), 'r'), fmt::join(header_, " & "));
}

std::string LatexTable::start(const std::string& status) const {
  return fmt::format(
      "% Compile this file alone, or \\input it into a document that loads graphicx, and best booktabs too.\n"
      "\\expandafter\\ifx\\csname @nodocument\\endcsname\\relax\\def\\monorunend{{}}\\else\n"
      "\\documentclass{{article}}\\usepackage{{graphicx}}\\usepackage[a4paper,margin=20mm]{{geometry}}\n"
      "\\IfFileExists{{booktabs.sty}}{{\\usepackage{{booktabs}}}}{{}}\n"
      "\\def\\monorunend{{\\end{{document}}}}\\begin{{document}}\\fi\n"
      "\\ifdefined\\toprule\\else\\let\\toprule\\hline\\let\\midrule\\hline\\let\\bottomrule\\hline\\fi\n\\no"
      "indent {} {}{}\\par\\medskip\n{}",
      to_latex(status), to_latex(results_.legend),
      constants_.empty() ? "" : fmt::format(" Throughout, {}.", fmt::join(constants_, ", ")), head());
}

std::string LatexTable::row(const PointSummary& summary, std::size_t number) const {
  TextRow cells;
  for (const std::size_t column : shown_)
    cells.push_back(column_cell(schema_, column, summary.columns[column], escape_latex));
  for (const ResultTable::Column& column : results_.columns) cells.push_back(to_latex(column.cell(summary)));
  return (number > 0 && number % latex_rows_a_page == 0 ? std::string(latex_table_end) + head() : "") +
         fmt::format("{} \\\\\n", fmt::join(cells, " & "));
}

std::string LatexTable::end() { return std::string(latex_table_end) + "\\monorunend\n"; }

}  // namespace monorun
