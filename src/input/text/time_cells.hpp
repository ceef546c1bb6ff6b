#pragma once

#include "input/text/dialect.hpp"

namespace monorun {

// Reads a text table's time column row by row: numbers, dates, or a date with its time in the next column.
class TimeCells {
 public:
  TimeCells(const Dialect& dialect, std::size_t column, Decimal decimal, bool is_optional);

  // The time since the first stamp, or NaN for an empty cell. Throws InputError for other text, or
  // if the time is optional, keeps that as its fault.
  double read(const Cells& row);
  [[nodiscard]] const std::string& fault() const { return fault_; }
  [[nodiscard]] bool in_seconds() const { return kind_ != ColumnKind::number || in_nanoseconds_; }

  // The first stamp, once it is known, if the stamps are numbers that a double holds well.
  [[nodiscard]] std::optional<double> plain_origin() const {
    return first_ && kind_ == ColumnKind::number && !needs_all_digits_ ? std::optional(first_->fraction)
                                                                       : std::nullopt;
  }
  [[nodiscard]] double first_stamp() const {
    return first_.value_or(Stamp()).since({}) / (in_nanoseconds_ ? 1e9 : 1);
  }
  [[nodiscard]] std::size_t column() const { return column_; }
  [[nodiscard]] Decimal decimal() const { return decimal_; }

 private:
  double read_number(std::string_view cell);
  double read_date(const Cells& row);
  DateTime parse(std::string_view text, bool with_date);
  void resolve_date_order(std::string_view date, bool has_clock);
  double since_first(const Stamp& stamp);

  std::size_t column_;
  ColumnKind kind_;
  Decimal decimal_;
  bool is_optional_;
  std::string fault_;
  std::vector<DateOrder> orders_;  // that are still possible
  int year_ = usual_year;
  bool clock_follows_ = false;
  bool needs_all_digits_ = false;
  bool in_nanoseconds_ = false;
  std::optional<Stamp> first_;
  std::string first_date_;
  double previous_ = 0, cycles_ = 0;
  bool is_falling_ = false;
};

}  // namespace monorun
