#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "input/cells.hpp"
#include "input/empty_rows.hpp"
#include "input/plain_rows.hpp"
#include "input/text_start.hpp"

namespace monorun {
namespace {

// The characters from the decimal mark on.
std::size_t decimals_in(std::string_view cell) {
  return cell.size() - std::min(cell.find_first_of(".,"), cell.size());
}

class TextTable : public Table {
 public:
  TextTable(std::unique_ptr<Bytes> bytes, std::optional<Decimal> decimal)
      : reader_(std::move(bytes), longest_line),
        start_(reader_, decimal),
        dialect_(start_.dialect),
        given_decimal_(decimal) {
    name = reader_.name();
    format = start_.header.format;
    columns = start_.header.columns;
    header_fault = start_.header.fault;
    if (!start_.header.note.empty()) notes.push_back(start_.header.note);
    for (std::size_t i = 0; i < columns.size(); ++i) {
      columns[i].kind = dialect_.kinds[i];
      if (columns[i].kind != ColumnKind::empty || !columns[i].name.empty()) fewest_cells_ = i + 1;
      // Only the first column can be a count or an unnamed time.
      const Decimal mark =
          i == 0 ? decimal.value_or(decimal_of(dialect_, i).value_or(Decimal::point)) : Decimal::point;
      for (std::size_t row = 0; i == 0 && row < dialect_.rows.size(); ++row)
        columns[i].first_values.push_back(cell_number(dialect_.rows[row][i], mark).value_or(missing));
    }
  }

  Rows read(const Selection& selection) override {
    for (const std::size_t column : selection.values) wanted_.emplace_back(column, decimal_for(column));
    if (selection.time)
      time_.emplace(dialect_, *selection.time,
                    dialect_.kinds[*selection.time] == ColumnKind::number ? decimal_for(*selection.time)
                                                                          : Decimal::point);
    rows_.values.resize(wanted_.size());
    for (std::size_t i = dialect_.first_data_line; i < start_.lines.size(); ++i)
      take(start_.lines[i], i + 1, i + 1 == start_.lines.size() && reader_.lacks_line_end());
    PlainRows plain(dialect_, wanted_, time_ ? &*time_ : nullptr);
    while (const auto line = reader_.next_line()) {
      take(*line, reader_.line_number(), reader_.lacks_line_end());
      if (footer_.empty())
        reader_.offer_lines([&](std::string_view& lines) { return plain.read(lines, rows_); });
      check_row_count(name, static_cast<double>(rows_.values[0].size()));
    }
    if (!footer_.empty())
      notes.push_back(fmt::format("The text from line {} on was passed over: {}.", footer_line_,
                                  in_quotes(to_utf8(footer_))));
    rows_.times_in_seconds = time_ && time_->in_seconds();
    settle_empty_rows(std::move(empty_rows_), rows_, notes);
    return std::move(rows_);
  }

 private:
  [[nodiscard]] Decimal decimal_for(std::size_t column) const {
    if (const auto decimal = given_decimal_ ? given_decimal_ : decimal_of(dialect_, column)) return *decimal;
    throw InputError(
        fmt::format("{}, line {}: the comma in {} could mark decimals or thousands. Add --decimal comma or "
                    "--decimal point.",
                    name, dialect_.first_data_line + 1, in_quotes(dialect_.rows[0][column])));
  }

  void take(std::string_view line, std::size_t number, bool is_cut) {
    try {
      if (is_comment(line)) [[unlikely]]
        return check_comment(line);
      if (!split_cells(line, dialect_.separator, cells_))
        throw InputError("a quote is not closed. Keep each row on one line.");
      if (filled_width(cells_) == 0 && (columns.size() > 1 || line.find('"') == std::string_view::npos))
          [[unlikely]] {
        if (!time_ && cells_.size() >= fewest_cells_) empty_rows_.push_back(rows_.values[0].size());
        return check_row_count(name, static_cast<double>(empty_rows_.size()));
      }
      if (!try_row(line, number)) return;
      if (is_cut) check_last_cell();
    } catch (const InputError& error) {
      if (error.what() == footer_fault_) throw;
      throw InputError(fmt::format("{}, line {}: {}", name, number, error.what()));
    }
  }

  // A row of text is a footer if no data follow it, and else a fault.
  bool try_row(std::string_view line, std::size_t number) {
    try {
      add_row();
    } catch (const InputError& error) {
      const auto first = std::ranges::find_if_not(cells_, &std::string_view::empty);
      const bool is_text =
          kind_of_cell(*first) == ColumnKind::text && first->find_first_of("+-.0123456789") > 0 &&
          dialect_.kinds[std::min<std::size_t>(first - cells_.begin(), columns.size() - 1)] !=
              ColumnKind::text;
      if (!is_text) throw;
      if (footer_.empty())
        std::tie(footer_, footer_line_, footer_fault_) =
            std::tuple(line, number, fmt::format("{}, line {}: {}", name, number, error.what()));
      if (number > footer_line_ + 100) throw InputError(footer_fault_);
      return false;
    }
    if (!footer_.empty()) throw InputError(footer_fault_);
    return true;
  }

  void add_row() {
    if (cells_.size() != columns.size()) [[unlikely]] {
      if (cells_.size() < fewest_cells_ || filled_width(cells_) > columns.size()) {
        throw InputError(
            fmt::format("it has {} field(s), and the rows above have {}. The file is truncated or damaged "
                        "there: mend or remove the line.",
                        cells_.size(), columns.size()));
      }
      cells_.resize(columns.size());
    }
    // A row such as `Total, 12.5` is no sample, even where its first column is not read.
    if (!cells_[0].empty() && cells_[0][0] > '9' && dialect_.kinds[0] < ColumnKind::text &&
        kind_of_cell(cells_[0]) == ColumnKind::text)
      refuse_cell(0);
    std::array<double, 2> values{};
    for (std::size_t i = 0; i < wanted_.size(); ++i) {
      const auto value = cell_number(cells_[wanted_[i].first], wanted_[i].second);
      if (!value || std::isinf(*value)) refuse_cell(wanted_[i].first);
      values.at(i) = *value;
    }
    if (time_) rows_.times.push_back(time_->read(cells_));
    for (std::size_t i = 0; i < wanted_.size(); ++i) rows_.values[i].push_back(values.at(i));
  }

  [[noreturn]] void refuse_cell(std::size_t column) const {
    const std::string_view cell = cells_[column];
    const bool has_other_mark =
        kind_of_cell(cell) == ColumnKind::number && cell.find_first_of(".,") != std::string_view::npos;
    throw InputError(
        fmt::format("{} in column {} is not a finite number. {}", in_quotes(to_utf8(cell)), column + 1,
                    has_other_mark ? "Use one decimal mark throughout, and name it with --decimal."
                                   : "Mend it, write NaN for a missing value, or remove the line."));
  }

  // A restarted PLUMED run repeats its header, and may have changed its columns.
  void check_comment(std::string_view line) {
    if (!line.starts_with("#! FIELDS") || format != "PLUMED COLVAR") return;
    split_cells(line.substr(9), blanks, cells_);
    if (!std::ranges::equal(cells_, columns, {}, {}, &Column::name))
      throw InputError("the FIELDS change here. Split the file at this line.");
  }

  // Without a line end, a file may stop in the middle of its last number.
  void check_last_cell() {
    const std::size_t column = fewest_cells_ - 1;
    const std::size_t found = decimals_in(cells_[column]);
    std::vector<std::size_t> usual;
    for (const Cells& row : std::span(dialect_.rows).first(dialect_.rows.size() - 1)) {
      if (!marks_missing(row[column])) usual.push_back(decimals_in(row[column]));
    }
    if (usual.size() < 20 || marks_missing(cells_[column]) || dialect_.kinds[column] != ColumnKind::number)
      return;
    std::ranges::sort(usual);
    if (found < usual.front() && (usual.front() == usual.back() || found + 3 < usual.front())) {
      throw InputError(
          fmt::format("the file is truncated in the middle of {}. Copy it again, or remove the line.",
                      in_quotes(cells_[column])));
    }
    if (found + 4 < usual[usual.size() / 2])
      notes.push_back(fmt::format("The file ends in {} with no line end, and may be truncated.",
                                  in_quotes(cells_[column])));
  }

  TextReader reader_;
  TextStart start_;
  const Dialect& dialect_;
  std::optional<Decimal> given_decimal_;
  std::size_t fewest_cells_ = 1;
  std::vector<Wanted> wanted_;
  std::optional<TimeCells> time_;
  Cells cells_;
  Rows rows_;
  std::vector<std::size_t> empty_rows_;
  std::string footer_, footer_fault_;
  std::size_t footer_line_ = 0;
};

}  // namespace

std::unique_ptr<Table> open_text_table(std::unique_ptr<Bytes> bytes, std::optional<Decimal> decimal) {
  return std::make_unique<TextTable>(std::move(bytes), decimal);
}

}  // namespace monorun
