#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "input/text/calendar_date.hpp"

namespace monorun {

// A moment, kept in two parts so that nanoseconds survive.
struct Stamp {
  std::int64_t whole = 0;
  double fraction = 0;

  [[nodiscard]] double since(const Stamp& other) const {
    const auto apart = static_cast<std::int64_t>(static_cast<std::uint64_t>(whole) -
                                                 static_cast<std::uint64_t>(other.whole));
    return static_cast<double>(apart) + (fraction - other.fraction);
  }
};

inline constexpr int usual_year = 1990;

struct DateTime {
  Stamp seconds;
  bool has_date = false;
  bool has_clock = false;
  int year = usual_year;
  int cycle = 0;  // the seconds after which such a clock starts again, if it does
};

// A date in digits or with the month's name, a time of day with AM, PM or a zone, both, or a duration. A year
// of two digits is the one nearest to `near_year`. Without an order, any that fits is taken.
std::optional<DateTime> parse_date_time(std::string_view text, std::optional<DateOrder> order,
                                        int near_year = usual_year);

// A plain decimal number with all its digits. Nothing if it has an exponent, or is no such number.
std::optional<Stamp> parse_exact(std::string_view text);

}  // namespace monorun
