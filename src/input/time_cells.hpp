#pragma once

#include "input/dialect.hpp"

namespace monorun {

// Reads a text table's time column row by row: numbers, dates, or a date with its time in the next column.
class TimeCells {
 public:
  TimeCells(const Dialect& dialect, std::size_t column, Decimal decimal);

  // The time since the first stamp, or NaN for an empty cell. Throws InputError for other text.
  double read(const Cells& row);
  [[nodiscard]] bool in_seconds() const { return kind_ != ColumnKind::number || in_nanoseconds_; }

  // The first stamp, once it is known, if the stamps are numbers that a double holds well.
  [[nodiscard]] std::optional<double> plain_origin() const {
    return first_ && kind_ == ColumnKind::number && !needs_all_digits_ ? std::optional(first_->fraction)
                                                                       : std::nullopt;
  }
  [[nodiscard]] std::size_t column() const { return column_; }
  [[nodiscard]] Decimal decimal() const { return decimal_; }

 private:
  double read_number(std::string_view cell);
  double read_date(const Cells& row);
  double since_first(const Stamp& stamp);

  std::size_t column_;
  ColumnKind kind_;
  Decimal decimal_;
  std::optional<DateOrder> order_;
  bool clock_follows_ = false;
  bool needs_all_digits_ = false;
  bool in_nanoseconds_ = false;
  std::optional<Stamp> first_;
  std::string first_date_;
  double previous_ = 0;
};

}  // namespace monorun
