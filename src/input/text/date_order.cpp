#include "input/text/date_order.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"

namespace monorun {
namespace {

struct ParsedDates {
  std::vector<double> times;
  std::size_t failures = 0;
};

ParsedDates parse_column(DateOrder order, const Dialect& dialect, std::size_t column) {
  const bool clock_follows =
      column + 1 < dialect.kinds.size() && dialect.kinds[column + 1] == ColumnKind::clock;
  ParsedDates reading;
  int year = usual_year;
  for (const Cells& row : dialect.rows) {
    const auto moment = parse_date_time(row[column], order, year);
    reading.failures += moment ? 0 : 1;
    if (!moment) continue;
    year = moment->year;
    const auto clock = clock_follows ? parse_date_time(row[column + 1], order) : std::nullopt;
    reading.times.push_back(moment->seconds.since({}) + (clock ? clock->seconds.since({}) : 0));
  }
  return reading;
}

// Dates in the wrong order leap, and turn back.
double irregularity(const std::vector<double>& times) {
  std::vector<double> steps;
  double falls = 0;
  for (std::size_t n = 1; n < times.size(); ++n) {
    if (times[n] != times[n - 1]) steps.push_back(std::abs(times[n] - times[n - 1]));
    falls += times[n] < times[n - 1] ? 1 : 0;
  }
  if (steps.empty()) return 1;
  std::ranges::sort(steps);
  return (1 + std::min(falls, static_cast<double>(steps.size()) - falls)) * steps.back() /
         steps[steps.size() / 2];
}

}  // namespace

std::vector<DateOrder> possible_date_orders(const Dialect& dialect, std::size_t column) {
  constexpr double clearly = 5;
  constexpr std::array orders{DateOrder::month_first, DateOrder::day_first, DateOrder::year_first};
  std::array<ParsedDates, orders.size()> readings;
  std::ranges::transform(orders, readings.begin(),
                         [&](DateOrder order) { return parse_column(order, dialect, column); });
  const std::size_t fewest = std::ranges::min(readings, {}, &ParsedDates::failures).failures;
  std::array<double, orders.size()> scores{};
  std::ranges::transform(readings, scores.begin(), [&](const ParsedDates& reading) {
    return reading.failures > fewest ? infinity : irregularity(reading.times);
  });
  const bool has_signs = std::ranges::any_of(dialect.rows, [&](const Cells& row) {
    const std::size_t sign = row[column].find_first_of("/-");
    return sign < 3 && row[column].find_first_of("0123456789", sign) == sign + 1;
  });
  std::vector<DateOrder> possible;
  for (std::size_t i = 0; i < orders.size(); ++i) {
    // 01/01/2024 reads alike in two orders, but the next day will not.
    const bool is_repeat = i > 0 && readings[i].times == readings[0].times && !(i == 1 && has_signs);
    if (!is_repeat && scores[i] <= clearly * std::ranges::min(scores)) possible.push_back(orders[i]);
  }
  if (possible.empty()) possible.push_back(orders[0]);
  return possible;
}

}  // namespace monorun
