#include "input/time_cells.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"

namespace monorun {

TimeCells::TimeCells(const Dialect& dialect, std::size_t column, Decimal decimal)
    : column_(column), decimal_(decimal) {
  const auto& kinds = dialect.kinds;
  if (column > 0 && kinds[column] == ColumnKind::clock && kinds[column - 1] == ColumnKind::date) --column_;
  kind_ = kinds[column_] == ColumnKind::empty ? ColumnKind::number : kinds[column_];
  clock_follows_ =
      kind_ == ColumnKind::date && column_ + 1 < kinds.size() && kinds[column_ + 1] == ColumnKind::clock;
  order_ = date_order_of(dialect, column_);
  const double size = cell_number(dialect.rows[0][column_], decimal).value_or(0);
  needs_all_digits_ = size > 1e8;
  in_nanoseconds_ = is_nanosecond_stamp(size);
}

double TimeCells::read(const Cells& row) {
  return kind_ == ColumnKind::number ? read_number(row[column_]) : read_date(row);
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
    throw InputError(fmt::format("the time {} is not a number. Mend it, or give --dt.", in_quotes(cell)));
  if (std::isnan(*value)) return missing;
  const double whole = needs_all_digits_ && std::abs(*value) < 9e18 ? std::trunc(*value) : 0;
  return since_first({static_cast<std::int64_t>(whole), *value - whole}) / unit;
}

double TimeCells::read_date(const Cells& row) {
  const std::string_view cell = row[column_];
  if (marks_missing(cell)) return missing;
  const auto parse = [&](std::string_view text, bool with_date) {
    const auto moment = parse_date_time(text, order_.value_or(DateOrder::month_first));
    if (moment && moment->has_date == with_date) return moment->seconds;
    throw InputError(fmt::format(
        "{} is not a date or time like the others. Write it as 2024-01-31 12:00:00, or give --dt.",
        in_quotes(text)));
  };
  if (!order_) {
    // Within one day the order of day and month does not matter.
    const std::string_view date = cell.substr(0, cell.find_first_of(" T"));
    if (first_date_.empty()) first_date_ = date;
    if (date != first_date_)
      throw InputError(fmt::format(
          "{} could be day/month or month/day. Write dates as 2024-01-31, or give --dt.", in_quotes(date)));
  }
  Stamp stamp = parse(cell, kind_ != ColumnKind::clock);
  if (clock_follows_) {
    const Stamp clock = parse(row[column_ + 1], false);
    stamp = {stamp.whole + clock.whole, clock.fraction};
  }
  const double time = since_first(stamp);
  constexpr double day = 86400;  // a bare time of day starts again at midnight
  previous_ = kind_ == ColumnKind::clock ? time + day * std::round((previous_ - time) / day) : time;
  return previous_;
}

}  // namespace monorun
