#include "study/readable_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/text.hpp"
#include "task/escapes.hpp"

namespace monorun {
namespace {

std::string as_it_is(std::string_view text) { return std::string(text); }

std::string markdown_line(const TextRow& cells) {
  return replace_all(fmt::format("| {} |\n", fmt::join(cells, " | ")), "+-", "±");
}

}  // namespace

std::string column_cell(const Schema& schema, std::size_t column, double value,
                        std::string (*escape)(std::string_view)) {
  const bool is_text = column < schema.axes.size() && schema.axes[column].is_text();
  return is_text ? escape(schema.axes[column].spell(value))
                 : rounded("{:.6g}", value / unit_of_column(schema, column).size);
}

Unit unit_of_column(const Schema& schema, std::size_t column) {
  return schema.unit_kinds.empty() ? Unit() : schema.unit_of(schema.columns()[column], schema.unit_in_tables);
}

TextRow ReadableTable::header() const {
  TextRow titles;
  for (const std::string_view name : schema_.columns())
    titles.push_back(with_unit(name, unit_of_column(schema_, titles.size()).name));
  for (const ResultTable::Column& column : results_.columns) titles.push_back(column.title);
  return titles;
}

TextRow ReadableTable::cells(const PointSummary& point, std::string (*escape)(std::string_view)) const {
  TextRow row;
  row.reserve(point.columns.size() + results_.columns.size());
  for (std::size_t i = 0; i < point.columns.size(); ++i)
    row.push_back(column_cell(schema_, i, point.columns[i], escape));
  for (const ResultTable::Column& column : results_.columns) row.push_back(column.cell(point));
  return row;
}

std::string ReadableTable::markdown_start(const std::string& status) const {
  const TextRow titles = header();
  return fmt::format("# Study summary\n\n{} {}\n\n{}{}", status, replace_all(results_.legend, "+-", "±"),
                     markdown_line(titles), markdown_line(TextRow(titles.size(), "--:")));
}

std::string ReadableTable::markdown_row(const PointSummary& point) const {
  return markdown_line(cells(point, escape_markdown));
}

std::string ReadableTable::aligned(const std::vector<PointSummary>& points) const {
  std::vector<TextRow> rows{header()};
  for (const PointSummary& point : points) rows.push_back(cells(point, as_it_is));
  TextRow lines(rows.size());
  TextRow constants;
  std::vector<std::string_view> names = schema_.columns();
  // Only the files need a prefix to keep a user's parameter apart from their own names.
  constexpr std::string_view prefix = "grid.";
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!names[i].starts_with(prefix)) continue;
    names[i].remove_prefix(prefix.size());
    rows[0][i].erase(0, prefix.size());
  }
  for (std::size_t column = 0; column < rows[0].size(); ++column) {
    const std::string& first = rows[1][column];
    const bool is_constant =
        std::all_of(rows.begin() + 1, rows.end(), [&](const TextRow& row) { return row[column] == first; });
    if (column < points[0].columns.size() && names[column] != results_.pinned && is_constant) {
      if (first != "-")
        constants.emplace_back(
            trim(fmt::format("{} = {} {}", names[column], first, unit_of_column(schema_, column).name)));
      continue;
    }
    std::size_t width = 0;
    for (const TextRow& row : rows) width = std::max(width, row[column].size());
    if (!lines[0].empty()) width += 2;
    for (std::size_t line = 0; line < lines.size(); ++line)
      lines[line] += fmt::format("{:>{}}", rows[line][column], width);
  }
  return fmt::format("{}{}{}\n{}\n", fmt::join(constants, ", "), constants.empty() ? "" : "\n",
                     fmt::join(lines, "\n"), results_.legend);
}

}  // namespace monorun
