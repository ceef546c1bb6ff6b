#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace monorun {

// How to read 01/02/03.
enum class DateOrder { month_first, day_first, year_first };

struct CalendarDate {
  std::int64_t days = 0;  // since 1970
  int year = 0;
  std::size_t length = 0;  // of its text
};

// The date that the text starts with. A year of two digits is the one nearest to `near_year`. Without an
// order, it is any of the dates that the text could be.
std::optional<CalendarDate> leading_date(std::string_view text, std::optional<DateOrder> order,
                                         int near_year);

}  // namespace monorun
