#include "input/text/time_cells.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "input/text/date_order.hpp"

namespace monorun {

TimeCells::TimeCells(const Dialect& dialect, std::size_t column, Decimal decimal, bool is_optional)
    : column_(column), decimal_(decimal), is_optional_(is_optional) {
  const auto& kinds = dialect.kinds;
  if (column > 0 && kinds[column] == ColumnKind::clock && kinds[column - 1] == ColumnKind::date) --column_;
  kind_ = kinds[column_] == ColumnKind::empty ? ColumnKind::number : kinds[column_];
  clock_follows_ =
      kind_ == ColumnKind::date && column_ + 1 < kinds.size() && kinds[column_ + 1] == ColumnKind::clock;
  orders_ = kind_ == ColumnKind::number || kind_ == ColumnKind::clock
                ? std::vector{DateOrder::month_first}
                : possible_date_orders(dialect, column_);
  const double size = cell_number(dialect.rows[0][column_], decimal).value_or(0);
  needs_all_digits_ = size > 1e8;
  in_nanoseconds_ = is_nanosecond_stamp(size);
}

double TimeCells::read(const Cells& row) try {
  if (!fault_.empty()) return missing;
  return kind_ == ColumnKind::number ? read_number(row[column_]) : read_date(row);
} catch (const InputError& error) {
  if (!is_optional_) throw;
  fault_ = error.what();
  return missing;
}

double TimeCells::since_first(const Stamp& stamp) {
  if (!first_) first_ = stamp;
  return stamp.since(*first_);
}

double TimeCells::read_number(std::string_view cell) {
  const double unit = in_nanoseconds_ ? 1e9 : 1;
  if (const auto stamp = needs_all_digits_ ? parse_exact(cell) : std::nullopt)
    return since_first(*stamp) / unit;
  const auto value = cell_number(cell, decimal_);
  if (!value || std::isinf(*value))
    throw InputError(
        fmt::format("the time {} is not a number. Mend it, or remove the line.", in_quotes(cell)));
  if (std::isnan(*value)) return missing;
  const double whole = needs_all_digits_ && std::abs(*value) < 9e18 ? std::trunc(*value) : 0;
  return since_first({static_cast<std::int64_t>(whole), *value - whole}) / unit;
}

DateTime TimeCells::parse(std::string_view text, bool with_date) {
  const auto moment = parse_date_time(text, orders_[0], year_);
  if (!moment || moment->has_date != with_date) {
    throw InputError(fmt::format("{} is not a date or time like the others. Write it as 2024-01-31 12:00:00.",
                                 in_quotes(text)));
  }
  year_ = moment->year;
  return *moment;
}

// Within one day the order of day and month does not matter, and midnight then shows it.
void TimeCells::resolve_date_order(std::string_view date, bool has_clock) {
  if (first_date_.empty()) first_date_ = date;
  if (date == first_date_) return;
  const auto seconds = [](std::string_view text, DateOrder order) {
    const auto moment = parse_date_time(text, order);
    return moment ? moment->seconds.since({}) : missing;
  };
  const double assumed = seconds(first_date_, orders_[0]);
  std::vector<DateOrder> left = orders_;
  std::erase_if(left, [&](DateOrder order) {
    return std::abs(seconds(date, order) - seconds(first_date_, order)) != 86400;
  });
  if (!has_clock || left.empty() || !first_ || std::isnan(assumed)) {
    throw InputError(
        fmt::format("{} could be day/month or month/day. Write dates as 2024-01-31.", in_quotes(date)));
  }
  orders_ = {left[0]};
  first_->whole += static_cast<std::int64_t>(seconds(first_date_, orders_[0]) - assumed);
}

double TimeCells::read_date(const Cells& row) {
  const std::string_view cell = row[column_];
  if (marks_missing(cell)) return missing;
  if (orders_.size() > 1) {
    const std::size_t clock = cell.find(':');
    resolve_date_order(
        cell.substr(0, clock == std::string_view::npos ? clock : cell.find_last_of(" T", clock)),
        clock_follows_ || kind_ == ColumnKind::date_and_clock);
  }
  DateTime moment = parse(cell, kind_ != ColumnKind::clock);
  if (clock_follows_) {
    const Stamp clock = parse(row[column_ + 1], false).seconds;
    moment.seconds = {moment.seconds.whole + clock.whole, clock.fraction};
  }
  // A bare time of day starts again at midnight, also in rows that run backwards.
  const double time = since_first(moment.seconds);
  const double step = time + cycles_ - previous_;
  if (step < -0.5 * moment.cycle || (is_falling_ && step > 0.5 * moment.cycle))
    cycles_ += step < 0 ? moment.cycle : -moment.cycle;
  if (time + cycles_ != previous_) is_falling_ = time + cycles_ < previous_;
  previous_ = time + cycles_;
  return previous_;
}

}  // namespace monorun
