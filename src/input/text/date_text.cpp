#include "input/text/date_text.hpp"

#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <string>

#include "base/text.hpp"
#include "input/bytes/encoding.hpp"
#include "input/table/units.hpp"
#include "input/text/scanner.hpp"

namespace monorun {
namespace {

// 1 to 12 for an English or German name or its first letters, and else 0.
int month_named(std::string_view word) {
  static const auto names = split(
      "january,february,march,april,may,june,july,august,september,october,november,december,"
      "januar,februar,märz,april,mai,juni,juli,august,september,oktober,november,dezember",
      ',');
  const std::string lower = lower_case(word);
  for (std::size_t i = 0; word.size() >= 3 && i < names.size(); ++i) {
    if (names[i].starts_with(lower)) return static_cast<int>(i % 12) + 1;
  }
  return 0;
}

struct Field {
  int value = -1;
  std::size_t digits = 0;  // 0 for a month's name
};

Field scan_field(Scanner& in) {
  if (const std::string_view word = in.letters(); !word.empty()) return {month_named(word), 0};
  const std::size_t before = in.left();
  const int value = in.digits(1, 4);
  return {value, before - in.left()};
}

struct Date {
  std::int64_t days;
  int year;
};

// The places of the year, the month and the day.
std::optional<std::array<std::size_t, 3>> places_of(const std::array<Field, 3>& fields, char mark,
                                                    DateOrder order) {
  using Places = std::array<std::size_t, 3>;
  if (fields[0].digits == 0) return Places{2, 0, 1};
  const bool may_lead = order == DateOrder::year_first && fields[0].digits == 2 && fields[2].digits <= 2;
  if (fields[0].digits == 4 || may_lead) return Places{0, 1, 2};
  if (order == DateOrder::year_first) return std::nullopt;
  const bool is_day_first = fields[1].digits == 0 || mark == '.' || order == DateOrder::day_first;
  return is_day_first ? Places{2, 1, 0} : Places{2, 0, 1};
}

std::optional<Date> date_of(int year, int month, int day) {
  const auto date = std::chrono::year(year) / month / day;
  return date.ok() ? std::optional(Date{std::chrono::sys_days(date).time_since_epoch().count(), year})
                   : std::nullopt;
}

std::optional<Date> scan_date(Scanner& in, DateOrder order, int near_year) {
  // Most long files have ISO dates.
  Scanner iso = in;
  if (const int year = iso.digits(4, 4); year >= 0 && iso.take('-')) {
    const int month = iso.digits(2, 2);
    if (const int day = iso.take('-') ? iso.digits(2, 2) : -1; month > 0 && day > 0) {
      in = iso;
      return date_of(year, month, day);
    }
  }
  std::array<Field, 3> fields;
  std::array<std::string_view, 2> marks;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (i > 0) marks[i - 1] = in.any_of("-/., ");
    if ((fields[i] = scan_field(in)).value < (fields[i].digits == 0 ? 1 : 0)) return std::nullopt;
  }
  const bool has_name = fields[0].digits == 0 || fields[1].digits == 0;
  if (!has_name && (marks[0] != marks[1] || (marks[0] != "-" && marks[0] != "/" && marks[0] != ".")))
    return std::nullopt;
  const auto places = places_of(fields, has_name ? ' ' : marks[0][0], order);
  if (!places) return std::nullopt;
  auto [year, digits] = fields[(*places)[0]];
  const Field& month = fields[(*places)[1]];
  const Field& day = fields[(*places)[2]];
  if ((digits != 2 && digits != 4) || day.digits == 0 || day.digits > 2 || month.digits > 2)
    return std::nullopt;
  if (digits == 2) year += (near_year + 50 - year) / 100 * 100;
  return date_of(year, month.value, day.value);
}

std::optional<int> scan_zone_seconds(Scanner& in) {
  if (in.at_end()) return 0;
  if (!in.take("UTC")) in.take("GMT");
  if (in.take('Z') || in.at_end()) return 0;
  const int sign = in.take('+') ? 1 : (in.take('-') ? -1 : 0);
  const int hours = in.digits(2, 2);
  in.take(':');
  const int minutes = in.digits(0, 2);
  if (sign == 0 || hours < 0) return std::nullopt;
  return sign * 60 * (60 * hours + minutes);
}

std::optional<Stamp> scan_clock(Scanner& in) {
  int hours = in.digits(1, 5);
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

// P1DT2H3M4.5S, of ISO 8601.
std::optional<Stamp> scan_period(Scanner& in) {
  Stamp stamp;
  const std::size_t length = in.left();
  for (const auto& [letter, seconds] : {std::pair('D', 86400), {'H', 3600}, {'M', 60}, {'S', 1}}) {
    if (letter == 'H' && !in.take('T')) break;
    Scanner ahead = in;
    const std::int64_t count = ahead.digits(1, 9);
    const double fraction = ahead.fraction();
    if (count < 0 || !ahead.take(letter)) continue;
    stamp = {stamp.whole + count * seconds, stamp.fraction + fraction * seconds};
    in = ahead;
  }
  return in.left() + 1 < length ? std::optional(stamp) : std::nullopt;
}

// `2 days 00:10:00` of pandas, `1 day, 0:10:00` of Python, 1.02:03:04 of .NET, or minutes and seconds as
// 10:30.5.
std::optional<Stamp> scan_duration(Scanner& in) {
  if (in.take('P')) return scan_period(in);
  const int sign = in.take('-') ? -1 : 1;
  const std::int64_t count = in.digits(1, 7);
  if (count < 0) return std::nullopt;
  if (in.take(':')) {
    const int seconds = in.digits(2, 2);
    return seconds < 0 || seconds > 59
               ? std::nullopt
               : std::optional(Stamp{sign * (60 * count + seconds), sign * in.fraction()});
  }
  const bool has_word = in.take(" days") || in.take(" day");
  if (!has_word && !(sign == 1 && in.take('.'))) return std::nullopt;
  in.any_of(", +");
  const auto clock = has_word && in.at_end() ? Stamp() : scan_clock(in);
  return clock ? std::optional(Stamp{sign * count * 86400 + clock->whole, clock->fraction}) : std::nullopt;
}

// 2.5 ms, or 10 secs.
std::optional<Stamp> number_with_unit(std::string_view text) {
  const std::size_t end = text.find_last_of("0123456789") + 1;
  const auto number = to_number(text.substr(0, end));
  const auto seconds = number ? seconds_in(text.substr(end)) : std::nullopt;
  if (!number || !seconds || !(std::abs(*number) < 1e12)) return std::nullopt;
  return Stamp{0, static_cast<double>(*number * *seconds)};
}

// Without its weekday, and with the year of `Mar 1 00:10:00 2024` before the time.
std::string in_usual_order(std::string_view text) {
  if (Scanner in(text); month_named(in.letters()) == 0 && !in.any_of(", ").empty()) {
    const bool is_weekday =
        std::string_view("mon tue wed thu fri sat sun").find(lower_case(text.substr(0, 3))) % 4 == 0;
    if (is_weekday) text.remove_prefix(text.size() - in.left());
  }
  const std::size_t clock = text.rfind(' ', text.find(':'));
  const std::size_t last = text.rfind(' ');
  if (clock == last || text.size() != last + 5 ||
      text.find_first_not_of("0123456789", last + 1) != std::string_view::npos ||
      clock == std::string_view::npos)
    return std::string(text);
  return std::string(text.substr(0, clock))
      .append(text.substr(last))
      .append(text.substr(clock, last - clock));
}

std::optional<DateTime> parse_plain(std::string_view text, DateOrder order, int near_year) {
  Scanner in(text);
  if (const auto date = scan_date(in, order, near_year)) {
    if (in.at_end()) return DateTime{{date->days * 86400}, true, false, date->year};
    const auto clock = in.take('T') || !in.any_of(" ,:_").empty() ? scan_clock(in) : std::nullopt;
    if (clock && in.at_end())
      return DateTime{{date->days * 86400 + clock->whole, clock->fraction}, true, true, date->year};
  }
  in = Scanner(text);
  if (const auto clock = scan_clock(in); clock && in.at_end())
    return DateTime{*clock, false, true, near_year, clock->whole < 86400 ? 86400 : 0};
  in = Scanner(text);
  const auto duration = scan_duration(in);
  if (!duration || !in.at_end()) {
    const auto counted = number_with_unit(text);
    return counted ? std::optional(DateTime{*counted, false, true, near_year}) : std::nullopt;
  }
  // A spreadsheet shows a time of day as minutes and seconds, without the hours.
  const bool has_no_hours = text.find(':') < text.find('.') && text.find(' ') == std::string_view::npos;
  return DateTime{*duration, false, true, near_year, has_no_hours && duration->whole < 3600 ? 3600 : 0};
}

}  // namespace

std::optional<DateTime> parse_date_time(std::string_view text, DateOrder order, int near_year) {
  if (text.empty() || text.size() > 60) return std::nullopt;
  if (const auto moment = parse_plain(text, order, near_year)) return moment;
  if (text.find_first_of("0123456789") == std::string_view::npos) return std::nullopt;
  const bool is_ascii =
      std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 0x80; });
  const std::string plain = in_usual_order(is_ascii ? std::string(text) : plain_punctuation(text));
  return plain == text ? std::nullopt : parse_plain(plain, order, near_year);
}

std::optional<Stamp> parse_exact(std::string_view text) {
  Stamp stamp;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), stamp.whole);
  Scanner in({end, text.end()});
  stamp.fraction = (text.starts_with('-') ? -1 : 1) * in.fraction();
  return error == std::errc() && in.at_end() ? std::optional(stamp) : std::nullopt;
}

}  // namespace monorun
