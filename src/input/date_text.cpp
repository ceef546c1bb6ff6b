#include "input/date_text.hpp"

#include <charconv>
#include <chrono>

namespace monorun {
namespace {

class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}

  [[nodiscard]] bool at_end() const { return rest_.empty(); }
  [[nodiscard]] char peek() const { return at_end() ? '\0' : rest_[0]; }

  bool take(std::string_view word) {
    const bool found = rest_.starts_with(word);
    if (found) rest_.remove_prefix(word.size());
    return found;
  }

  bool take(char c) { return take({&c, 1}); }

  // -1 unless there are that many digits.
  int digits(std::size_t fewest, std::size_t most) {
    int value = 0;
    std::size_t count = 0;
    for (; count < most && at_digit(); ++count, rest_.remove_prefix(1)) value = 10 * value + (rest_[0] - '0');
    return count >= fewest ? value : -1;
  }

  double fraction() {
    if (!take('.') && !take(',')) return 0;
    double numerator = 0;
    double denominator = 1;
    for (; at_digit(); rest_.remove_prefix(1)) {
      if (denominator > 1e15) continue;
      numerator = 10 * numerator + (rest_[0] - '0');
      denominator *= 10;
    }
    return numerator / denominator;
  }

 private:
  [[nodiscard]] bool at_digit() const { return peek() >= '0' && peek() <= '9'; }

  std::string_view rest_;
};

std::optional<std::int64_t> scan_days(Scanner& in, DateOrder order) {
  int year = in.digits(1, 4);
  const bool year_first = year > 31;
  const char separator = in.peek();
  if (year < 0 || (separator != '-' && separator != '/' && separator != '.')) return std::nullopt;
  in.take(separator);
  int month = in.digits(1, 2);
  int day = in.take(separator) ? in.digits(year_first ? 1 : 4, year_first ? 2 : 4) : -1;
  if (month < 0 || day < 0) return std::nullopt;
  if (!year_first) {
    std::swap(year, day);
    if (separator != '.' && order == DateOrder::month_first) std::swap(day, month);
  }
  const auto date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  return std::chrono::sys_days(date).time_since_epoch().count();
}

std::optional<int> scan_zone_seconds(Scanner& in) {
  if (in.take('Z') || in.take("UTC") || in.at_end()) return 0;
  const int sign = in.take('+') ? 1 : (in.take('-') ? -1 : 0);
  const int hours = in.digits(2, 2);
  in.take(':');
  const int minutes = in.digits(0, 2);
  if (sign == 0 || hours < 0) return std::nullopt;
  return sign * 60 * (60 * hours + minutes);
}

std::optional<Stamp> scan_clock(Scanner& in) {
  int hours = in.digits(1, 3);
  const int minutes = in.take(':') ? in.digits(2, 2) : -1;
  const bool has_seconds = in.take(':');
  const int seconds = has_seconds ? in.digits(2, 2) : 0;
  if (hours < 0 || minutes < 0 || minutes > 59 || seconds < 0 || seconds > 60) return std::nullopt;
  const double fraction = has_seconds ? in.fraction() : 0;
  in.take(' ');
  if (in.take("AM") || in.take("am")) hours %= 12;
  if (in.take("PM") || in.take("pm")) hours = hours % 12 + 12;
  const auto zone = scan_zone_seconds(in);
  if (!zone) return std::nullopt;
  return Stamp{3600 * hours + 60 * minutes + seconds - *zone, fraction};
}

}  // namespace

std::optional<DateTime> parse_date_time(std::string_view text, DateOrder order) {
  Scanner in(text);
  const auto days = scan_days(in, order);
  if (days && in.at_end()) return DateTime{{*days * 86400}, true, false};
  if (!days) {
    in = Scanner(text);
  } else if (!in.take('T') && !in.take(' ')) {
    return std::nullopt;
  }
  const auto clock = scan_clock(in);
  if (!clock || !in.at_end()) return std::nullopt;
  return DateTime{{days.value_or(0) * 86400 + clock->whole, clock->fraction}, days.has_value(), true};
}

std::optional<Stamp> parse_exact(std::string_view text) {
  Stamp stamp;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), stamp.whole);
  Scanner in({end, text.end()});
  stamp.fraction = (text.starts_with('-') ? -1 : 1) * in.fraction();
  return error == std::errc() && in.at_end() ? std::optional(stamp) : std::nullopt;
}

}  // namespace monorun
