#include "slices/slice_tables.hpp"

#include <algorithm>

#include "base/digits.hpp"
#include "slices/symbols.hpp"
#include "task/csv_line.hpp"
#include "task/escapes.hpp"
#include "task/summary.hpp"

namespace monorun {
namespace {

using TableCells = std::vector<std::string>;

// How a format for people sets each part.
struct Typesetting {
  std::string (*text)(std::string_view);
  std::string (*name)(const std::string& expression);
  std::string (*number)(const RoundedValue&);
};

const Typesetting plain_setting{[](std::string_view text) { return printable(replace_all(text, "\n", " ")); },
                                [](const std::string& name) { return name; },
                                [](const RoundedValue& number) { return number.plain(); }};
const Typesetting markdown_setting{
    escape_markdown, [](const std::string& name) { return "`" + replace_all(name, "|", "\\|") + "`"; },
    [](const RoundedValue& number) { return number.plain("±"); }};
const Typesetting latex_setting{escape_latex,
                                [](const std::string& name) { return "$" + symbols_of(name) + "$"; },
                                [](const RoundedValue& number) { return "$" + number.latex() + "$"; }};

std::string key_cell(const Value& value, const Typesetting& setting) {
  if (std::holds_alternative<std::string>(value)) return setting.text(std::get<std::string>(value));
  std::string digits = spell(value);
  if (&setting != &latex_setting || !to_number(digits) || digits.ends_with("inf")) return digits;
  return "$" + symbols_of(digits) + "$";
}

std::string title_of(const std::string& name, const Slice& slice, const Typesetting& setting) {
  const auto kind = slice.unit_kinds.find(name);
  const Unit unit = kind == slice.unit_kinds.end() ? Unit() : kept_unit(kind->second);
  return with_unit(setting.name(name), &setting == &latex_setting ? unit.latex() : unit.name);
}

bool has_thin_cell(const Slice& slice) {
  return std::ranges::any_of(slice.rows, [](const SliceRow& row) {
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      if (row.is_thin(i) && row.cells[i].values > 0) return true;
    }
    return false;
  });
}

double least_freedom(const Slice& slice) {
  double least = infinity;
  for (const SliceRow& row : slice.rows) {
    for (const Average& cell : row.cells) least = cell.error > 0 ? std::min(least, cell.freedom) : least;
  }
  return least;
}

bool shows_verdicts(const Slice& slice) {
  return std::ranges::any_of(slice.rows, [](const SliceRow& row) { return row.doubted > 0; });
}

bool shows_failures(const Slice& slice) {
  return std::ranges::any_of(slice.rows, [](const SliceRow& row) { return row.failed > 0; });
}

// The header comes first.
std::vector<TableCells> cells_of(const Slice& slice, const Typesetting& setting) {
  std::vector<TableCells> lines(1);
  for (const std::vector<Expression>* list : {&slice.keys, &slice.columns}) {
    for (const Expression& one : *list) lines[0].push_back(title_of(one.text, slice, setting));
  }
  lines[0].push_back(fmt::format("{}s", slice.row_name));
  const bool has_failed = shows_failures(slice);
  if (has_failed) lines[0].emplace_back("failed");
  const bool has_ok = shows_verdicts(slice);
  if (has_ok) lines[0].emplace_back("ok");
  for (const SliceRow& row : slice.rows) {
    TableCells& cells = lines.emplace_back();
    for (const Value& key : row.keys) cells.push_back(key_cell(key, setting));
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      const Average& cell = row.cells[i];
      cells.push_back(cell.values == 0 ? "none" : setting.number({cell.mean, cell.error}));
      if (cell.values > 0 && row.is_thin(i)) cells.back() += fmt::format(" (n = {})", cell.values);
      if (!cell.mark.empty()) cells.back() += fmt::format(" ({})", cell.mark);
    }
    cells.push_back(std::to_string(row.paths));
    if (has_failed) cells.push_back(std::to_string(row.failed));
    if (has_ok) cells.push_back(std::to_string(row.paths - row.doubted));
  }
  return lines;
}

std::vector<std::string> doubts_on(const Slice& slice) {
  std::vector<std::string> doubts = slice.notes;
  for (const auto& [mark, meaning] : slice.marks)
    doubts.push_back(fmt::format("A mean is marked ({}) where {}.", mark, meaning));
  if (!slice.on_formulas.empty()) doubts.push_back(slice.on_formulas);
  doubts.insert(doubts.end(), slice.warnings.begin(), slice.warnings.end());
  return doubts;
}

std::string what_is_averaged(const Slice& slice) {
  const auto [fewest, most] = slice.ensembles;
  if (!(most > 1)) return fmt::format("the {}s", slice.row_name);
  return fmt::format("the replicates, each an ensemble of {}{:.0f} paths", fewest < most ? "up to " : "",
                     most);
}

std::string legend_of(const Slice& slice, const Typesetting& setting) {
  const std::string_view row_name = slice.row_name;
  std::string legend = fmt::format("Means over {}, with their standard errors{}.", what_is_averaged(slice),
                                   slice.is_of_list ? " from the scatter between them" : "");
  if (slice.is_of_list &&
      std::ranges::any_of(slice.rows, [](const SliceRow& row) { return row.cells[0].values == 1; }))
    legend += fmt::format(" A single {} shows its own error.", row_name);
  TableCells parts;
  for (const std::string& name : slice.averaged) parts.push_back(setting.name(name));
  if (!parts.empty())
    legend += fmt::format(" Averaged over {}, with the same weight for each {}.", fmt::join(parts, ", "),
                          slice.is_of_list ? row_name : "point");
  parts.clear();
  for (const auto& [name, value] : slice.fixed)
    parts.push_back(fmt::format("{} = {}", title_of(name, slice, setting), key_cell(value, setting)));
  if (!parts.empty()) legend += fmt::format(" Throughout, {}.", fmt::join(parts, ", "));
  parts.clear();
  for (const std::string& condition : slice.conditions) parts.push_back(setting.name(condition));
  if (!parts.empty()) legend += fmt::format(" Only {}s with {} count.", row_name, fmt::join(parts, ", "));
  if (const std::string few =
          few_replicates_note(least_freedom(slice), slice.is_of_list ? row_name : "replicate");
      !few.empty())
    legend += " " + setting.text(few);
  if (has_thin_cell(slice))
    legend += fmt::format(" n is the number of {}s with a value, shown where they are few or some have none.",
                          row_name);
  if (shows_verdicts(slice))
    legend += fmt::format(" The column ok counts the {}s with that verdict.", row_name);
  for (const std::string& note : doubts_on(slice)) legend += " " + setting.text(note);
  return legend;
}

// Characters, not bytes.
std::size_t width_of(std::string_view text) {
  return static_cast<std::size_t>(
      std::ranges::count_if(text, [](char byte) { return static_cast<unsigned char>(byte) >> 6U != 2; }));
}

std::vector<TableCells> aligned(std::vector<TableCells> lines) {
  for (std::size_t column = 0; column < lines[0].size(); ++column) {
    std::size_t width = 0;
    for (const TableCells& cells : lines) width = std::max(width, width_of(cells[column]));
    for (TableCells& cells : lines) cells[column].insert(0, width - width_of(cells[column]), ' ');
  }
  return lines;
}

std::string joined_lines(std::span<const TableCells> lines, std::string_view start, std::string_view between,
                         std::string_view end) {
  std::string text;
  for (const TableCells& cells : lines)
    text += fmt::format("{}{}{}\n", start, fmt::join(cells, between), end);
  return text;
}

std::string markdown_of(const Slice& slice) {
  std::vector<TableCells> lines = cells_of(slice, markdown_setting);
  lines.insert(lines.begin() + 1, TableCells(lines[0].size(), "--:"));
  return joined_lines(aligned(std::move(lines)), "| ", " | ", " |") + "\n" +
         legend_of(slice, markdown_setting) + "\n";
}

std::string latex_of(const Slice& slice, const TableTitles& titles) {
  const std::vector<TableCells> lines = aligned(cells_of(slice, latex_setting));
  const std::span rows = lines;
  return fmt::format(
      "% Needs "
      "\\usepackage{{booktabs}}.\n\\begin{{table}}\n\\centering\n\\caption{{{}{}}}\n\\label{{{}}}\n\\begin{{"
      "tabular}}{{{}}}\n\\toprule\n{}\\midrule\n{}"
      "\\bottomrule\n\\end{{tabular}}\n\\end{{table}}\n",
      titles.caption.empty() ? ""
                             : escape_latex(titles.caption) + (titles.caption.ends_with('.') ? " " : ". "),
      legend_of(slice, latex_setting), titles.label, std::string(lines[0].size(), 'r'),
      joined_lines(rows.first(1), "", " & ", " \\\\"), joined_lines(rows.subspan(1), "", " & ", " \\\\"));
}

void add_csv_line(const Slice& slice, const SliceRow& row, CsvLine line) {
  for (std::size_t i = 0; i < row.keys.size(); ++i) {
    const double* number = std::get_if<double>(&row.keys[i]);
    number != nullptr ? line.add(csv_cell(slice.keys[i].text), *number)
                      : line.add(csv_cell(slice.keys[i].text), csv_cell(spell(row.keys[i])));
  }
  for (std::size_t i = 0; i < row.cells.size(); ++i) {
    const Average& cell = row.cells[i];
    const double reach = student_95(cell.freedom) * cell.error;
    for (const auto& [suffix, value] : {std::pair("_mean", cell.mean),
                                        {"_se", cell.error},
                                        {"_sd", cell.spread},
                                        {"_low", cell.mean - reach},
                                        {"_high", cell.mean + reach}})
      line.add(csv_cell(slice.columns[i].text + suffix), value);
    line.add(csv_cell(slice.columns[i].text + "_n"), std::to_string(cell.values));
    if (!slice.marks.empty()) line.add(csv_cell(slice.columns[i].text + "_mark"), cell.mark);
  }
  line.add(slice.row_name, std::to_string(row.paths), "s");
  if (slice.is_of_list) line.add("failed", std::to_string(row.failed));
  if (slice.has_verdicts) line.add("ok", std::to_string(row.paths - row.doubted));
  if (!slice.averaged.empty())
    line.add("averaged_over", csv_cell(fmt::format("{}", fmt::join(slice.averaged, " "))));
  if (!slice.notes.empty()) line.add("partial", "1");
  line.end();
}

std::string csv_of(const Slice& slice) {
  std::string text;
  add_csv_line(slice, slice.rows[0], {text, true});
  for (const SliceRow& row : slice.rows) add_csv_line(slice, row, {text, false});
  return text;
}

}  // namespace

std::string table_of(const Slice& slice, TableFormat format, const TableTitles& titles) {
  if (format == TableFormat::csv) return csv_of(slice);
  if (format == TableFormat::md) return markdown_of(slice);
  if (format == TableFormat::latex) return latex_of(slice, titles);
  return joined_lines(aligned(cells_of(slice, plain_setting)), "", "  ", "") +
         replace_all(legend_of(slice, plain_setting), ". ", ".\n") + "\n";
}

bool fits_a_page(const Slice& slice) {
  const std::vector<TableCells> lines = aligned(cells_of(slice, plain_setting));
  // In LaTeX's article, a line holds some 70 digits, and a page 45 lines.
  return lines.size() <= 42 && width_of(joined_lines(std::span(lines).last(1), "", "  ", "")) <= 72;
}

std::vector<std::string> remarks_on(const Slice& slice) {
  std::vector<std::string> remarks = doubts_on(slice);
  if (!slice.averaged.empty())
    remarks.push_back(fmt::format("Averaged over {}. Name that in --by or --where to keep its values apart.",
                                  fmt::join(slice.averaged, ", ")));
  return remarks;
}

}  // namespace monorun
