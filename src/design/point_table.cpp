#include "design/point_table.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/numbers.hpp"
#include "input/table/number_text.hpp"
#include "input/text/cells.hpp"
#include "task/points.hpp"

namespace monorun {
namespace {

using CellRow = std::vector<std::string_view>;

void append_cell(std::string_view cell, std::optional<double> number, PointColumn& column) {
  if (number ? !std::isfinite(*number) : cell.empty() || cell.starts_with('#')) {
    throw InputError(fmt::format("the column {} has {}. Give it a value, or remove the row.",
                                 in_quotes(column.name), cell.empty() ? "an empty cell" : in_quotes(cell)));
  }
  if (!number && cell.find(',') != std::string_view::npos)
    throw InputError(fmt::format(
        "{} is no value. Write numbers with a decimal point, and texts without commas.", in_quotes(cell)));
  if (!number && column.texts.empty()) {
    for (const double earlier : column.numbers) column.texts.push_back(fmt::format("{}", earlier));
  }
  if (!number || !column.texts.empty())
    column.texts.push_back(number ? fmt::format("{}", *number + 0.0) : std::string(cell));
  column.numbers.push_back(number.value_or(missing) + 0.0);  // -0 is 0
}

bool starts_with_number(std::string_view line) {
  return to_number(line.substr(0, line.find_first_of(",; \t"))).has_value();
}

class PointReader {
 public:
  PointReader(const std::string& name, std::string_view text) : table_{name, {}, {}} {
    for (std::size_t end = 0; !text.empty(); text.remove_prefix(std::min(end + 1, text.size())))
      lines_.push_back(text.substr(0, end = std::min(text.find('\n'), text.size())));
  }

  PointTable run() {
    std::size_t next = read_header();
    has_decimal_commas_ = std::any_of(
        lines_.begin() + static_cast<std::ptrdiff_t>(next), lines_.end(), [&](std::string_view line) {
          return !is_remark(line) && std::ranges::any_of(cells_of(line), [](std::string_view cell) {
            return cell.find(',') != std::string_view::npos;
          });
        });
    for (; next < lines_.size(); ++next) {
      if (!is_remark(lines_[next])) naming(place_of(next), [&] { read_row(next); });
    }
    if (table_.lines.empty())
      throw InputError(fmt::format("{} has no points. Give each a row below the names.", table_.name));
    return std::move(table_);
  }

 private:
  // A spreadsheet's errors, such as #N/A and #DIV/0!, start with that sign too.
  static bool is_remark(std::string_view line) {
    line = trim(line);
    const std::string_view cell = line.substr(0, line.find_first_of(",;\t"));
    const bool is_error = cell.size() > 2 && cell.find(' ') == std::string_view::npos &&
                          (cell == "#N/A" || cell == "#NV" || cell.ends_with('!') || cell.ends_with('?'));
    return line.empty() || (line.starts_with('#') && !is_error);
  }
  [[nodiscard]] std::string place_of(std::size_t line) const {
    return fmt::format("{}, line {}", table_.name, line + 1);
  }

  [[nodiscard]] CellRow cells_of(std::string_view line) const {
    CellRow cells;
    if (!split_cells(line.substr(0, line.find(" #")), separator_, cells)) cells = {line};
    return cells;
  }

  // Returns the line below it. NumPy writes it as a comment, and Excel may name the separator above it.
  std::size_t read_header() {
    const auto found = std::ranges::find_if(
        lines_, [](std::string_view line) { return !is_remark(line) && !line.starts_with("sep="); });
    if (found == lines_.end())
      throw InputError(
          fmt::format("{} is empty. Give a row of names, and a row for each point.", table_.name));
    const bool is_comment_above =
        starts_with_number(trim(*found)) && found != lines_.begin() && trim(found[-1]).starts_with('#');
    const auto line = static_cast<std::size_t>(found - lines_.begin()) - (is_comment_above ? 1 : 0);
    const std::string_view header = is_comment_above ? trim(lines_[line]).substr(1) : lines_[line];
    if (starts_with_number(trim(header)))
      throw InputError(fmt::format(
          "{}: the columns have no names. Add a first row with the name of each parameter.", place_of(line)));
    for (const char mark : {',', ';', '\t'})
      separator_ = header.find(mark) == std::string_view::npos ? separator_ : mark;
    const CellRow names = cells_of(header);
    width_ = filled_width(names);
    // pandas and R number the rows in a first column without a name.
    first_ = width_ > 1 && (names[0].empty() || names[0] == "Unnamed: 0") ? 1 : 0;
    for (std::size_t i = first_; i < width_; ++i)
      table_.columns.push_back({std::string(names[i]), place_of(line), {}});
    if (table_.columns.empty())
      throw InputError(fmt::format("{}: the columns have no names. Name each parameter.", place_of(line)));
    return line + 1;
  }

  void read_row(std::size_t line) {
    CellRow cells = cells_of(lines_[line]);
    if (filled_width(cells) == 0) return;
    // R's write.table gives its row numbers no cell among the names.
    if (cells.size() == width_ + 1 && lines_[line].starts_with('"') &&
        cells[0].find_first_not_of("0123456789") == std::string_view::npos && !cells.back().empty() &&
        (table_.lines.empty() ? cells[0] == "1" : has_row_numbers_)) {
      has_row_numbers_ = true;
      cells.erase(cells.begin());
    }
    if (filled_width(cells) > width_ || cells.size() < width_) {
      throw InputError(fmt::format("it has {} value(s) for {} name(s). Give one for each{}.",
                                   filled_width(cells), width_,
                                   separator_ == ',' ? ", with decimal points" : ""));
    }
    if (static_cast<double>(table_.lines.size()) >= most_points)
      throw InputError(
          fmt::format("the limit is {:.0f} points. Use fewer, or split the study.", most_points));
    for (std::size_t i = first_; i < width_; ++i)
      append_cell(cells[i], number_in(cells[i]), table_.columns[i - first_]);
    table_.lines.push_back(line + 1);
  }

  [[nodiscard]] std::optional<double> number_in(std::string_view cell) const {
    const auto with_point = cell_number(cell, Decimal::point);
    if (!has_decimal_commas_) return with_point;
    const auto with_comma = cell_number(cell, Decimal::comma);
    if (!with_point || !with_comma) return with_point ? with_point : with_comma;
    // Semicolons go with decimal commas.
    if (*with_point != *with_comma && !std::isnan(*with_point) &&
        (separator_ != ';' || cell.find('.') != std::string_view::npos))
      throw InputError(fmt::format(
          "{} could be {} or {}. Write all numbers with a decimal point, and without thousands separators.",
          in_quotes(cell), *with_point, *with_comma));
    return with_comma;
  }

  PointTable table_;
  std::vector<std::string_view> lines_;
  char separator_ = blanks;
  std::size_t first_ = 0, width_ = 0;  // the columns that count
  bool has_decimal_commas_ = false, has_row_numbers_ = false;
};

}  // namespace

std::string PointColumn::spell(std::size_t row) const {
  return texts.empty() ? fmt::format("{}", numbers[row]) : texts[row];
}

std::vector<std::size_t> PointColumn::telling_rows() const {
  std::vector<std::size_t> rows;
  std::set<std::string> seen;
  const auto add = [&](std::size_t row) {
    if (seen.insert(spell(row)).second) rows.push_back(row);
  };
  add(0);
  for (std::size_t row = 1; row < texts.size(); ++row) add(row);
  if (!texts.empty()) return rows;
  add(static_cast<std::size_t>(std::ranges::min_element(numbers) - numbers.begin()));
  add(static_cast<std::size_t>(std::ranges::max_element(numbers) - numbers.begin()));
  return rows;
}

std::string PointTable::place_of(std::size_t row) const {
  return lines.empty() ? fmt::format("{}, value {}", name, row + 1)
                       : fmt::format("{}, line {}", name, lines[row]);
}

PointTable read_point_table(const std::string& name, std::string_view text) {
  return PointReader(name, text).run();
}

PointTable point_table_of(const Settings& columns) {
  PointTable table{"[points]", {}, {}};
  for (const Setting& setting : columns) {
    PointColumn& column = table.columns.emplace_back(
        PointColumn{setting.key.substr(setting.key.find('.') + 1), setting.place, {}});
    naming(setting.place, [&] {
      for (const std::string_view cell : split(setting.value, ','))
        append_cell(cell, to_number(cell), column);
      if (column.numbers.size() != table.rows())
        throw InputError(fmt::format(
            "{} has {} value(s), and the first line of [points] has {}. Give each line one for each point.",
            in_quotes(column.name), column.numbers.size(), table.rows()));
    });
  }
  return table;
}

}  // namespace monorun
