#include "input/grid/stamps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "base/numbers.hpp"
#include "input/columns/first_values.hpp"

namespace monorun {
namespace {

// The step of up to five from that row on, if most of them are alike. Infinity if they are not, and NaN if
// there is none.
double step_near(const std::vector<double>& times, std::size_t first, std::size_t end) {
  std::vector<double> steps;
  for (std::size_t n = first + 1; n < std::min(end, first + 6); ++n) {
    if (std::abs(times[n] - times[n - 1]) > 0) steps.push_back(times[n] - times[n - 1]);
  }
  if (steps.empty()) return missing;
  std::ranges::sort(steps);
  const double usual = steps[steps.size() / 2];
  const auto alike =
      std::ranges::count_if(steps, [&](double step) { return std::abs(step / usual - 1) < 0.3; });
  return 2 * alike > std::ssize(steps) && steps.front() * steps.back() > 0 ? std::abs(usual) : infinity;
}

// Of a count since 1970 that stands for some time between 1980 and 2100.
std::string_view unit_of_stamp(double stamp) {
  for (const std::string_view unit :
       {"s (seconds)", "ms (milliseconds)", "µs (microseconds)", "ns (nanoseconds)"}) {
    if (stamp > 3e8 && stamp < 4e9) return unit;
    stamp /= 1000;
  }
  return "";
}

double days_of_digits(double number) {
  if (!is_digit_date(number) || number != std::floor(number)) return missing;
  const auto digits = static_cast<int>(number);
  const auto date = std::chrono::year(digits / 10000) / (digits / 100 % 100) / (digits % 100);
  return date.ok() ? static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count()) : missing;
}

}  // namespace

std::optional<Message> change_of_unit(const Rows& rows) {
  const std::vector<double>& t = rows.times;
  for (std::size_t n = 1; n < t.size(); ++n) {
    const double before = rows.first_stamp + t[n - 1];
    const double after = rows.first_stamp + t[n];
    if (!(std::min(before, after) > 0 && std::max(before, after) > 9 * std::min(before, after))) [[likely]]
      continue;
    const double earlier_step = step_near(t, n - std::min<std::size_t>(n, 6), n);
    const double growth = step_near(t, n, t.size()) / earlier_step;
    // The first few of uneven steps from 0 may grow so by chance.
    if (std::isinf(earlier_step) || (n < 5 && before < 100 * earlier_step)) continue;
    for (const double size : {10.0, 60.0, 100.0, 1e3, 3600.0, 6e4, seconds_a_day, 1e6, 1e9}) {
      const double factor = after > before ? size : 1 / size;
      const bool goes_on = std::abs(after / factor - before) <= std::max(0.02 * before, 1.5 * earlier_step);
      // The last row has no step after it.
      if (!goes_on ||
          !(std::abs(std::log(growth / factor)) < 1 || (std::isnan(growth) && size >= 1000 && n > 5)))
        continue;
      const double as_written = rows.times_in_seconds ? 1e9 : 1;
      const std::string_view from = unit_of_stamp(before * as_written);
      const std::string_view to = unit_of_stamp(after * as_written);
      return Message(
          "the time stamps change their unit at {}{}, by a factor of {}. Write them all in one unit.",
          rows.lines.place_of(n), from.empty() || to.empty() ? "" : fmt::format(", from {} to {}", from, to),
          size);
    }
  }
  return std::nullopt;
}

void take_as_dates(Rows& rows, Findings& findings) {
  if (rows.times_in_seconds) return;
  if (is_serial_date(rows.first_stamp)) {
    // A spreadsheet keeps its times to the millisecond.
    for (double& time : rows.times) time = std::round(time * seconds_a_day * 1000) / 1000;
    warn(findings, "serial_dates",
         "The dates are taken as a spreadsheet's serial days, and dt is in seconds.");
  } else {
    const auto is_date = [&](double time) {
      return std::isnan(time) || !std::isnan(days_of_digits(rows.first_stamp + time));
    };
    if (!std::ranges::all_of(rows.times, is_date)) return;
    for (double& time : rows.times)
      time = (days_of_digits(rows.first_stamp + time) - days_of_digits(rows.first_stamp)) * seconds_a_day;
  }
  rows.times_in_seconds = true;
}

}  // namespace monorun
