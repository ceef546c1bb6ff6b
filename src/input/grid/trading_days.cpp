#include "input/grid/trading_days.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "input/grid/stamps.hpp"
namespace monorun {
namespace {

constexpr std::int64_t longest_holiday = 7;  // open days in a row
constexpr double most_holidays = 0.1;        // as a share of the open days; exchanges have up to 0.08

using Week = std::array<bool, 7>;

std::int64_t day_of(double time) { return std::llround(time / seconds_a_day); }
std::size_t weekday_of(std::int64_t number) { return static_cast<std::size_t>((number % 7 + 7) % 7); }

// The days that were open between two, though no row has them.
std::int64_t missed_between(std::int64_t from, std::int64_t to, const Week& is_closed) {
  std::int64_t missed = (to - from - 1) / 7 * std::ranges::count(is_closed, false);
  for (std::int64_t i = 1; i <= (to - from - 1) % 7; ++i) missed += is_closed[weekday_of(from + i)] ? 0 : 1;
  return missed;
}

// A diffusion that went on over d days would step sqrt(d) times as far. Half that, in logarithms, decides.
bool rests_when_closed(const Rows& rows, const Grouping& grouping, const Week& is_closed) {
  std::array<double, 2> sizes{};
  std::array<double, 2> counts{};
  double days = 0;
  for (std::size_t i = 0; i < grouping.tracks(); ++i) {
    const std::span track = grouping.track(i);
    for (std::size_t n = 1; n < track.size(); ++n) {
      const std::int64_t from = day_of(rows.times[track[n - 1]]);
      const std::int64_t to = day_of(rows.times[track[n]]);
      const double size = std::abs(rows.values[0][track[n]] - rows.values[0][track[n - 1]]);
      if (to == from) return false;
      if (std::isnan(size) || missed_between(from, to, is_closed) > 0) continue;
      sizes.at(to - from > 1 ? 1 : 0) += size;
      ++counts.at(to - from > 1 ? 1 : 0);
      days += to - from > 1 ? static_cast<double>(to - from) : 0;
    }
  }
  return counts[1] >= 4 && sizes[1] / counts[1] <= sizes[0] / counts[0] * std::pow(days / counts[1], 0.25);
}

}  // namespace

void close_up_closed_days(Rows& rows, const Grouping& grouping, Findings& findings) {
  // Summer time moves a day's stamp by an hour.
  const auto is_daily = [&](std::size_t row) {
    return std::abs(rows.times[row]) < 1e13 &&
           std::abs(std::remainder(rows.times[row], seconds_a_day)) <= 7200;
  };
  if (!rows.times_in_seconds || !std::ranges::all_of(grouping.rows, is_daily)) return;
  std::map<std::int64_t, std::int64_t> places;  // of each day that has a row
  for (const std::size_t row : grouping.rows) places[day_of(rows.times[row])];
  std::array<std::size_t, 7> counts{};
  for (const auto& [number, place] : places) ++counts[weekday_of(number)];
  Week is_closed{};
  for (std::size_t i = 0; i < 7; ++i) is_closed[i] = 20 * counts[i] < std::ranges::max(counts);
  const auto closed = std::ranges::count(is_closed, true);
  if (closed == 0 || closed > 3 || !rests_when_closed(rows, grouping, is_closed)) return;

  double holidays = 0;
  for (auto next = std::next(places.begin()); next != places.end(); ++next) {
    next->second = missed_between(std::prev(next)->first, next->first, is_closed);
    holidays += next->second <= longest_holiday ? static_cast<double>(next->second) : 0;
  }
  const bool are_holidays = holidays <= most_holidays * static_cast<double>(places.size());
  std::int64_t place = -1;
  for (auto& [number, missed] : places)
    missed = place += 1 + (are_holidays && missed <= longest_holiday ? 0 : missed);
  for (const std::size_t row : grouping.rows)
    rows.times[row] = static_cast<double>(places[day_of(rows.times[row])]) * seconds_a_day;
  warn(findings, "trading_days",
       "The rows are trading days: the steps over the {} closed day(s) of each week are like any other. {} "
       "closed days, weekends and holidays, were removed from the time axis, so the time counts open days "
       "alone. Rows with NaN on those days would keep them as gaps.",
       closed, places.rbegin()->first - places.begin()->first - place);
}

void close_up_closed_hours(const Rows& rows, const Grouping& grouping, Frames& frames) {
  if (!rows.times_in_seconds || grouping.tracks() > 1 || frames.step > shortest_closure || frames.absent == 0)
    return;
  const auto time = [&](std::size_t n) { return rows.times[grouping.rows[n]]; };
  Steps usual;
  Steps across;
  std::vector<std::size_t> openings;
  std::map<double, std::size_t> by_hour;
  for (std::size_t n = 1; n < grouping.rows.size(); ++n) {
    const std::int64_t steps = frames.of_row[n] - frames.of_row[n - 1];
    if (steps == 1) usual.add(rows, grouping.rows[n - 1], grouping.rows[n]);
    if (steps <= 4 || time(n) - time(n - 1) < shortest_closure ||
        time(n) - time(n - 1) > (longest_holiday + 3) * seconds_a_day)
      continue;
    across.add(rows, grouping.rows[n - 1], grouping.rows[n]);
    openings.push_back(n);
    ++by_hour[std::fmod(std::round(time(n) / 3600), 24)];
  }
  // A market opens at the same hour, or in summer at the next.
  const bool recur = openings.size() >= 4 && std::ranges::any_of(by_hour, [&](const auto& hour) {
                       return 3 * hour.second > openings.size();
                     });
  if (!recur || !(across.mean() < usual.mean() * (1.5 + 3 * std::sqrt(2 / across.count())))) return;
  std::int64_t closed = 0;
  for (std::size_t n = 1, next = 0; n < grouping.rows.size(); ++n) {
    if (next < openings.size() && openings[next] == n) {
      closed = frames.of_row[n] - frames.of_row[n - 1] - 1;
      frames.absent -= std::max(1.0, std::round((time(n) - time(n - 1)) / frames.step) - 1);
      ++next;
    }
    frames.of_row[n] -= closed;
  }
  warn(frames.findings, "trading_hours",
       "The rows are trading hours: the steps over {} nights or weekends are like any other. Those were "
       "removed from the time axis, so the time counts open hours alone. Rows with NaN in them would keep "
       "them as gaps.",
       openings.size());
}

}  // namespace monorun
