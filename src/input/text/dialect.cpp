#include "input/text/dialect.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "base/text.hpp"
#include "input/text/cells.hpp"

namespace monorun {
namespace {

bool is_data(ColumnKind kind) { return kind < ColumnKind::text; }

struct SplitLine {
  std::size_t index;
  Cells cells;
  std::vector<ColumnKind> kinds;
};

template <class Key>
Key commonest(const std::map<Key, std::size_t>& counts, Key fallback) {
  return counts.empty()
             ? fallback
             : std::ranges::max_element(counts, {}, &std::pair<const Key, std::size_t>::second)->first;
}

// Whether words and whole numbers each come back in many rows, as the ids `control`, 1 and 2 do.
bool mixes_ids(std::span<const SplitLine> lines, std::size_t column, std::size_t width) {
  std::set<std::string_view> seen;
  std::size_t words = 0;
  std::size_t numbers = 0;
  for (const SplitLine& line : lines) {
    if (line.cells.size() != width || std::ranges::count_if(line.kinds, is_data) < 2) continue;
    const std::string_view cell = line.cells[column];
    if (seen.insert(cell).second) continue;
    if (line.kinds[column] == ColumnKind::text) {
      words += is_comment(cell) ? 0 : 1;
    } else if (!cell.empty() && cell.find_first_not_of("0123456789") == std::string_view::npos) {
      ++numbers;
    }
  }
  return words >= 2 && numbers > seen.size();
}

// The last lines are the likeliest to be data.
std::vector<ColumnKind> column_kinds(std::span<const SplitLine> all) {
  const std::span lines = all.last(std::min(all.size(), std::max<std::size_t>(all.size() / 2, 20)));
  std::map<std::size_t, std::size_t> widths;
  for (const SplitLine& line : lines) {
    if (std::ranges::any_of(line.kinds, is_data)) ++widths[line.cells.size()];
  }
  std::vector<ColumnKind> kinds(commonest(widths, std::size_t{0}));
  for (std::size_t column = 0; column < kinds.size(); ++column) {
    std::map<ColumnKind, std::size_t> counts;
    for (const SplitLine& line : lines) {
      if (line.cells.size() != kinds.size() || std::ranges::none_of(line.kinds, is_data)) continue;
      if (line.kinds[column] != ColumnKind::empty) ++counts[line.kinds[column]];
    }
    kinds[column] = commonest(counts, ColumnKind::empty);
    if (kinds[column] == ColumnKind::number && column < most_columns_with_roles &&
        mixes_ids(all, column, kinds.size()))
      kinds[column] = ColumnKind::text;
  }
  return kinds;
}

// A row with a damaged number counts as data, so that it is reported rather than passed over as a title.
bool fits(const SplitLine& line, const std::vector<ColumnKind>& kinds) {
  std::size_t needed = kinds.size();
  while (needed > 0 && kinds[needed - 1] == ColumnKind::empty) --needed;
  if (line.cells.size() < needed || filled_width(line.cells) > kinds.size()) return false;
  bool has_value = false;
  for (std::size_t column = 0; column < std::min(kinds.size(), line.cells.size()); ++column) {
    const std::string_view cell = line.cells[column];
    if (line.kinds[column] == ColumnKind::text && kinds[column] != ColumnKind::text) {
      const bool is_damaged = cell.find_first_not_of("+-.0123456789") > 2 &&
                              cell.find(' ') == std::string_view::npos &&
                              cell.find_first_of("0123456789") < 3;
      if (!is_damaged) return false;
    } else if (is_data(kinds[column]) && is_data(line.kinds[column]) &&
               (kinds[column] == ColumnKind::number) != (line.kinds[column] == ColumnKind::number)) {
      return false;
    }
    has_value = has_value ||
                (kinds[column] != ColumnKind::text && cell.find_first_not_of('-') != std::string_view::npos);
  }
  return has_value;
}

// How a column goes on below a first value.
struct Continuation {
  bool is_steady = false;  // as a time is
  bool joins = false;      // the step from the first value is like the next ones
  bool has_decimals = false;
};

Continuation continuation_of(double first, std::span<const SplitLine> lines, std::size_t column) {
  std::vector<double> steps;
  std::size_t with_decimals = 0;
  for (const SplitLine& line : lines.first(std::min<std::size_t>(lines.size(), 50))) {
    if (column >= line.cells.size() || line.kinds[column] != ColumnKind::number) continue;
    const double value =
        cell_number(replace_all(line.cells[column], ",", "."), Decimal::point).value_or(first);
    steps.push_back(value - std::exchange(first, value));
    with_decimals += line.cells[column].find_first_of(".,") != std::string_view::npos ? 1 : 0;
  }
  if (steps.size() < 3) return {false, !steps.empty(), false};
  const auto [low, high] = std::ranges::minmax(std::span(steps).subspan(1));
  const bool is_steady = high - low < 0.1 * low;
  return {is_steady,
          is_steady ? std::abs(steps[0] - low) < 0.1 * low
                    : std::abs(steps[0]) <= 3 * std::max({high, -low, 0.0}),
          with_decimals == steps.size()};
}

// pandas names unnamed columns 0, 1, 2, after an empty name for its index. But 0 and 0,1 can be data too.
bool counts_columns(const Cells& row, std::span<const SplitLine> below) {
  const std::span cells = std::span(row).first(filled_width(row));
  const std::size_t first = cells[0].empty() ? 1 : 0;
  for (std::size_t i = first; i < cells.size(); ++i) {
    if (cells[i] != std::to_string(i - first)) return false;
  }
  if (first == 1 || cells.size() > 2) return cells.size() > 1;
  const Continuation one = continuation_of(0, below, 0);
  if (cells.size() == 1 || (one.is_steady && !one.joins)) return !one.joins;
  const Continuation other = continuation_of(1, below, 1);
  return !one.joins || !other.joins || (!one.is_steady && one.has_decimals && other.has_decimals);
}

// Whether most rows start with a comment sign. Their first cells then repeat, as ids do and comments don't.
bool has_marked_ids(std::span<const std::string> lines, char separator) {
  std::map<std::string_view, std::size_t> counts;
  std::size_t repeats = 0;
  std::size_t plain = 0;
  Cells cells;
  for (const std::string& line : lines) {
    if (!is_comment(line)) {
      plain += line.find_first_of("0123456789") == std::string::npos ? 0 : 1;
    } else if (split_cells(line, separator, cells) && cells.size() > 1 &&
               !after_comment_signs(cells[0]).empty() &&
               std::any_of(cells.begin() + 1, cells.end(),
                           [](std::string_view cell) { return is_data(kind_of_cell(cell)); })) {
      repeats += counts[cells[0]]++ > 0 ? 1 : 0;
    }
  }
  return repeats > plain;
}

// Rows with such ids may stand first, where they would pass for the header.
void start_at_marked_rows(std::span<const std::string> lines, Dialect& dialect) {
  for (std::size_t i = dialect.first_data_line; i-- > 0;) {
    if (trim(lines[i]).empty()) continue;
    if (!is_marked_row(lines[i], dialect)) break;
    dialect.first_data_line = i;
  }
}

Dialect read_with(std::span<const std::string> lines, char separator) {
  const bool takes_marked = has_marked_ids(lines, separator);
  const auto is_remark = [&](std::string_view line) {
    return is_comment(line) && !(takes_marked && !after_comment_signs(trim(line)).empty());
  };
  std::vector<SplitLine> split_lines;
  split_lines.reserve(lines.size());
  for (std::size_t i = 0; i < lines.size(); ++i) {
    SplitLine line{i, {}, {}};
    if (is_remark(lines[i]) || !split_cells(lines[i], separator, line.cells) || filled_width(line.cells) == 0)
      continue;
    for (const std::string_view cell : line.cells) line.kinds.push_back(kind_of_cell(cell));
    split_lines.push_back(std::move(line));
  }
  Dialect dialect{separator, 0, column_kinds(split_lines), {}, 0};
  const auto digits = [](std::string_view text) {
    return static_cast<double>(std::ranges::count_if(text, [](char c) { return c >= '0' && c <= '9'; }));
  };
  double all = 0;
  for (const std::string& line : lines) all += is_remark(line) ? 0 : digits(line);
  for (const SplitLine& line : split_lines) {
    if (!fits(line, dialect.kinds)) continue;
    if (dialect.rows.empty() &&
        counts_columns(line.cells, {&line + 1, split_lines.data() + split_lines.size()}))
      continue;
    if (dialect.rows.empty()) dialect.first_data_line = line.index;
    for (std::size_t i = 0; i < line.cells.size(); ++i)
      dialect.fit += is_data(line.kinds[i]) ? digits(line.cells[i]) / all : 0;
    dialect.rows.push_back(line.cells);
    dialect.rows.back().resize(dialect.kinds.size());
  }
  start_at_marked_rows(lines, dialect);
  return dialect;
}

bool occurs_in(std::span<const std::string> lines, char separator) {
  return std::ranges::any_of(lines, [&](const std::string& line) {
    return line.find(separator) != std::string::npos ||
           (separator == blanks && line.find('\t') != std::string::npos);
  });
}

// The mark that only one reading allows, if a cell shows it.
std::optional<Decimal> shown_decimal(const Dialect& dialect, std::size_t column) {
  for (const Cells& row : dialect.rows) {
    const bool with_point = cell_number(row[column], Decimal::point).has_value();
    if (with_point != cell_number(row[column], Decimal::comma).has_value())
      return with_point ? Decimal::point : Decimal::comma;
  }
  return std::nullopt;
}

}  // namespace

bool is_marked_row(std::string_view line, const Dialect& dialect) {
  SplitLine split_line{};
  if (dialect.kinds.size() < 2 || after_comment_signs(trim(line)).empty() ||
      !split_cells(line, dialect.separator, split_line.cells))
    return false;
  for (const std::string_view cell : split_line.cells) split_line.kinds.push_back(kind_of_cell(cell));
  std::vector<ColumnKind> kinds = dialect.kinds;
  // Among numbers, #x is rather the start of a header.
  if (kinds[0] != ColumnKind::text &&
      std::none_of(split_line.kinds.begin() + 1, split_line.kinds.end(), is_data))
    return false;
  kinds[0] = ColumnKind::text;
  return fits(split_line, kinds);
}

ColumnKind kind_of_cell(std::string_view cell) {
  if (marks_missing(cell)) return ColumnKind::empty;
  if (cell_number(cell, Decimal::point) || cell_number(cell, Decimal::comma)) return ColumnKind::number;
  const auto moment = parse_date_time(cell, std::nullopt);
  if (!moment) return ColumnKind::text;
  if (!moment->has_date) return ColumnKind::clock;
  return moment->has_clock ? ColumnKind::date_and_clock : ColumnKind::date;
}

std::vector<Dialect> possible_dialects(std::span<const std::string> lines) {
  std::vector<Dialect> dialects;
  for (const char separator : {'\t', ';', '|', ',', blanks}) {
    // A single column has no separator. It counts as comma-separated unless it holds commas.
    const bool may_be_single = separator == ',' || separator == ';';
    if (!may_be_single && !occurs_in(lines, separator)) continue;
    Dialect dialect = read_with(lines, separator);
    if ((may_be_single || dialect.kinds.size() > 1) && dialect.fit > 0)
      dialects.push_back(std::move(dialect));
  }
  if (dialects.empty()) return dialects;
  std::ranges::stable_sort(dialects, std::greater{},
                           [](const Dialect& dialect) { return std::round(1e9 * dialect.fit); });
  // Blanks find more numbers than tabs do in a column of remarks, but that makes tabs no worse.
  std::erase_if(dialects, [best = dialects[0].fit, rows = dialects[0].rows.size()](const Dialect& dialect) {
    return dialect.fit < best - 1e-9 && (dialect.separator != '\t' || dialect.rows.size() < rows);
  });
  return dialects;
}

std::optional<Decimal> decimal_of(const Dialect& dialect, std::size_t column) {
  if (const auto shown = shown_decimal(dialect, column)) return shown;
  for (std::size_t other = 0; other < dialect.kinds.size(); ++other) {
    if (const auto shown = shown_decimal(dialect, other)) return shown;
  }
  const auto holds = [&](char mark) {
    return std::ranges::any_of(
        dialect.rows, [&](const Cells& row) { return row[column].find(mark) != std::string_view::npos; });
  };
  const bool has_semicolons = dialect.separator == ';' && dialect.kinds.size() > 1;
  if (holds(',')) return has_semicolons ? std::optional(Decimal::comma) : std::nullopt;
  return has_semicolons && !holds('.') ? Decimal::comma : Decimal::point;
}

}  // namespace monorun
