#include "input/text/text_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/wording.hpp"
#include "input/text/cells.hpp"
#include "input/text/interruptions.hpp"
#include "input/text/odd_rows.hpp"
#include "input/text/other_layouts.hpp"
#include "input/text/plain_rows.hpp"
#include "input/text/rewriters.hpp"
#include "input/text/text_start.hpp"

namespace monorun {
namespace {

// The characters from the decimal mark on.
std::size_t decimals_in(std::string_view cell) {
  return cell.size() - std::min(cell.find_first_of(".,"), cell.size());
}

// The 1.5 of (1.5) or of 1.5-, as accounts write a negative number. Empty for any other cell.
std::string_view without_accounting_sign(std::string_view cell) {
  const bool has_brackets = cell.starts_with('(') && cell.ends_with(')');
  if (!has_brackets && !cell.ends_with('-')) return {};
  cell.remove_suffix(1);
  cell = trim(cell.substr(has_brackets ? 1 : 0));
  return cell.find_first_of(".0123456789") == 0 && kind_of_cell(cell) == ColumnKind::number ? cell : "";
}

// Such numbers count as values, so that reading them fails with its cause. Whole ones, as (1), may be labels.
bool has_accounting_signs(const Dialect& dialect, std::size_t column) {
  bool has_decimals = false;
  for (const Cells& row : dialect.rows) {
    const std::string_view size = without_accounting_sign(row[column]);
    if (size.empty() && !cell_number(row[column], Decimal::point) &&
        !cell_number(row[column], Decimal::comma))
      return false;
    has_decimals = has_decimals || decimals_in(size) > 0;
  }
  return has_decimals;
}

std::vector<double> first_values_of(const Dialect& dialect, std::size_t column, ColumnKind kind,
                                    std::optional<Decimal> decimal) {
  std::vector<double> values;
  if (kind == ColumnKind::text) {
    Labels words;
    for (const Cells& row : dialect.rows) words.append(row[column]);
    values.assign(words.of_row.begin(), words.of_row.end());
    values.resize(dialect.rows.size());
  } else if (kind == ColumnKind::number) {
    const Decimal mark = decimal.value_or(decimal_of(dialect, column).value_or(Decimal::point));
    for (const Cells& row : dialect.rows) values.push_back(cell_number(row[column], mark).value_or(missing));
  }
  return values;
}

class TextTable : public Table {
 public:
  TextTable(std::unique_ptr<Bytes> bytes, const SourceOptions& options, bool is_rewritten)
      : reader_(std::move(bytes), longest_line),
        start_(reader_, options),
        dialect_(start_.dialect),
        given_decimal_(options.decimal),
        is_rewritten_(is_rewritten),
        interruptions_(start_) {
    name = reader_.name();
    format = start_.header.format;
    columns = start_.header.columns;
    header_fault = start_.header.fault;
    findings = start_.header.findings;
    spacing = interruptions_.spacing();
    for (std::size_t i = 0; i < dialect_.first_data_line; ++i) (title += start_.lines[i]) += '\n';
    for (std::size_t i = 0; i < columns.size(); ++i) {
      columns[i].kind = dialect_.kinds[i];
      if (columns[i].kind == ColumnKind::text && has_accounting_signs(dialect_, i))
        columns[i].kind = ColumnKind::number;
      if (columns[i].kind != ColumnKind::empty || !columns[i].name.empty()) fewest_cells_ = i + 1;
      if (i < most_columns_with_roles)
        columns[i].first_values = first_values_of(dialect_, i, columns[i].kind, options.decimal);
    }
  }

  Rows read(const Selection& selection) override {
    label_ = selection.label;
    optional_values_ = selection.optional_values;
    marked_.emplace(dialect_, label_);
    summaries_.emplace(dialect_, label_);
    for (const std::size_t column : selection.values)
      value_columns_.emplace_back(column, decimal_for(column));
    if (selection.time)
      time_.emplace(dialect_, *selection.time,
                    dialect_.kinds[*selection.time] == ColumnKind::number ? decimal_for(*selection.time)
                                                                          : Decimal::point,
                    selection.is_time_optional);
    rows_.values.resize(value_columns_.size());
    for (std::size_t i = dialect_.first_data_line; i < start_.lines.size(); ++i)
      take(start_.lines[i], i + 1, i + 1 == start_.lines.size() && reader_.lacks_line_end());
    PlainRows plain(dialect_, value_columns_, time_ ? &*time_ : nullptr, label_);
    while (const auto line = reader_.next_line()) {
      take(*line, reader_.line_number(), reader_.lacks_line_end());
      rows_.lines.note(rows_.size(), reader_.line_number() + 1);
      if (!interruptions_.has_footer())
        reader_.offer_lines(
            [&](std::string_view& lines) { return plain.read(lines, rows_, reader_.size_ratio()); });
      check_row_count(name, static_cast<double>(rows_.size()));
    }
    interruptions_.report(findings);
    marked_->settle(rows_, findings);
    summaries_->report(findings);
    rows_.times_in_seconds = time_ && time_->in_seconds();
    if (time_) rows_.time_fault = time_->fault();
    rows_.first_stamp = time_ ? time_->first_stamp() : 0;
    return std::move(rows_);
  }

 private:
  [[nodiscard]] Decimal decimal_for(std::size_t column) const {
    if (const auto decimal = given_decimal_ ? given_decimal_ : decimal_of(dialect_, column)) return *decimal;
    throw InputError(
        Message("{}, line {}: the comma in {} could mark decimals or thousands. Add <decimal=comma> or "
                "<decimal=point>.",
                name, dialect_.first_data_line + 1, in_quotes(dialect_.rows[0][column])));
  }

  void take(std::string_view line, std::size_t number, bool is_cut) {
    const std::size_t before = rows_.size();
    rows_.lines.note(before, number);
    is_cut_ = is_cut;
    try {
      take_line(line, number);
      if (is_cut && rows_.size() > before) check_last_cell();
    } catch (const InputError& error) {
      throw InputError(Message("{}, line {}: {}", name, number, error.message()));
    }
    if (before > rows_seen_) last_row_line_ = number - 1;  // rows were read in bulk
    if (rows_.size() > before) last_row_line_ = number;
    rows_seen_ = rows_.size();
    if (last_row_line_ > 0 && number - last_row_line_ > most_idle_lines + 1) {
      throw InputError(
          fmt::format("{} has over {} lines without data from line {} on, which is the limit. Remove them.",
                      name, most_idle_lines, last_row_line_ + 1));
    }
    if (rows_.size() == before && (rows_.seams.empty() || rows_.seams.back() < before))
      rows_.seams.push_back(before);
    if (const auto fault = interruptions_.fault(number, rows_.size() > before))
      throw InputError(Message("{}, {}", name, *fault));
  }

  void take_line(std::string_view line, std::size_t number) {
    if (!marked_->is_row(line, number) && interruptions_.takes(line, number, rows_)) return;
    if (!split_cells(line, dialect_.separator, cells_))
      throw InputError("a quote is not closed. Keep each row on one line.");
    if (filled_width(cells_) == 0 && (columns.size() > 1 || line.find('"') == std::string_view::npos))
        [[unlikely]] {
      if (!time_ && cells_.size() >= fewest_cells_) rows_.empty_rows.push_back(rows_.size());
      return check_row_count(name, static_cast<double>(rows_.empty_rows.size()));
    }
    if (summaries_->takes(cells_, number)) return;
    try {
      add_row();
    } catch (const InputError& error) {
      const auto first = std::ranges::find_if_not(cells_, &std::string_view::empty);
      const bool is_text =
          first != cells_.end() && kind_of_cell(*first) == ColumnKind::text &&
          first->find_first_of("+-.0123456789") > 0 &&
          dialect_.kinds[std::min<std::size_t>(first - cells_.begin(), columns.size() - 1)] !=
              ColumnKind::text;
      if (!is_text) throw;
      interruptions_.take_text(line, number, error.message(), rows_);
    }
  }

  void add_row() {
    if (cells_.size() != columns.size()) [[unlikely]] {
      if (cells_.size() < fewest_cells_ || filled_width(cells_) > columns.size()) refuse_width();
      cells_.resize(columns.size());
    }
    // A row such as `Total, 12.5` is no sample, even where its first column is not read.
    if (label_ != 0 && !cells_[0].empty() && cells_[0][0] > '9' && dialect_.kinds[0] < ColumnKind::text &&
        kind_of_cell(cells_[0]) == ColumnKind::text)
      refuse_cell(0);
    values_.resize(value_columns_.size());
    for (std::size_t i = 0; i < value_columns_.size(); ++i) {
      const auto value = cell_number(cells_[value_columns_[i].first], value_columns_[i].second);
      const bool is_read = value && !std::isinf(*value);
      if (!is_read && std::ranges::count(optional_values_, value_columns_[i].first) == 0)
        refuse_cell(value_columns_[i].first);
      values_[i] = is_read ? *value : missing;
    }
    if (time_) rows_.times.push_back(time_->read(cells_));
    for (std::size_t i = 0; i < value_columns_.size(); ++i) rows_.values[i].edit().push_back(values_[i]);
    if (label_) rows_.labels.append(cells_[*label_]);
  }

  [[noreturn]] void refuse_width() const {
    const std::string fault =
        fmt::format("it has {} field(s), and the rows above have {}.", cells_.size(), columns.size());
    if (is_cut_) throw InputError(fault + " The file is truncated there: copy it again, or remove the line.");
    // awk knows nothing of quotes, nor of rows that leave their last cells out.
    const auto has_quote = [](const std::string& line) { return line.find('"') != std::string::npos; };
    const bool is_plain =
        !is_rewritten_ && name != "standard input" && fewest_cells_ == columns.size() &&
        std::ranges::none_of(std::span(start_.lines).subspan(dialect_.first_data_line), has_quote);
    throw InputError(
        fmt::format("{} Mend or remove the line. If the file is meant to have such lines, its layout is not "
                    "known: keep only its rows{}",
                    fault, is_plain ? ", in data.txt:\n  " + command_that_keeps_rows(name, dialect_) : "."));
  }

  [[noreturn]] void refuse_cell(std::size_t column) const {
    const std::string_view cell = cells_[column];
    if (const std::string_view size = without_accounting_sign(cell); !size.empty()) {
      throw InputError(
          fmt::format("{} in column {} has brackets or a trailing minus for its sign. If it is negative, "
                      "write it as -{}.",
                      in_quotes(cell), column + 1, size));
    }
    const bool has_other_mark =
        kind_of_cell(cell) == ColumnKind::number && cell.find_first_of(".,") != std::string_view::npos;
    throw InputError(Message("{} in column {} is not a finite number. {}", in_quotes(cell), column + 1,
                             has_other_mark
                                 ? Message("Use one decimal mark throughout, and name it with <decimal>.")
                                 : Message("Mend it, write NaN for a missing value, or remove the line.")));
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
    if (found + 4 < usual[usual.size() / 2]) warn_of_no_line_end(cells_[column], findings);
  }

  TextReader reader_;
  TextStart start_;
  const Dialect& dialect_;
  std::optional<Decimal> given_decimal_;
  bool is_rewritten_;
  std::size_t rows_seen_ = 0, last_row_line_ = 0;
  bool is_cut_ = false;  // whether the current line lacks its end
  Interruptions interruptions_;
  std::optional<MarkedRows> marked_;
  std::optional<SummaryRows> summaries_;
  std::size_t fewest_cells_ = 1;
  std::vector<ValueColumn> value_columns_;
  std::vector<std::size_t> optional_values_;
  std::optional<TimeCells> time_;
  std::optional<std::size_t> label_;
  Cells cells_;
  std::vector<double> values_;
  Rows rows_;
};

}  // namespace

std::unique_ptr<Table> open_text_table(std::unique_ptr<Bytes> bytes, const SourceOptions& options) {
  refuse_markup(bytes->name(), bytes->peek(1U << 16U));
  const Bytes* const original = bytes.get();
  bytes = as_plain_table(std::move(bytes));
  const bool is_rewritten = bytes.get() != original;
  return std::make_unique<TextTable>(std::move(bytes), options, is_rewritten);
}

}  // namespace monorun
