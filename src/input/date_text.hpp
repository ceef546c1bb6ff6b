#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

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

// How to read 01/02/2024.
enum class DateOrder { month_first, day_first };

struct DateTime {
  Stamp seconds;
  bool has_date = false;
  bool has_clock = false;
};

// ISO 8601, 2024/01/31, 31.01.2024 or 01/31/2024, or a time of day, or both, with AM, PM or a zone.
std::optional<DateTime> parse_date_time(std::string_view text, DateOrder order);

// A plain decimal number with all its digits. Nothing if it has an exponent, or is no such number.
std::optional<Stamp> parse_exact(std::string_view text);

}  // namespace monorun
