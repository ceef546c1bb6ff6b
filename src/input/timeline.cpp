#include "input/timeline.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "input/spacing.hpp"

namespace monorun {
namespace {

template <class Test>
std::size_t drop_rows(std::vector<double>& times, std::vector<double>& values, Test is_dropped) {
  std::size_t kept = 0;
  for (std::size_t n = 0; n < times.size(); ++n) {
    if (is_dropped(n, kept)) continue;
    times[kept] = times[n];
    values[kept++] = values[n];
  }
  const std::size_t dropped = times.size() - kept;
  times.resize(kept);
  values.resize(kept);
  return dropped;
}

void put_in_order(std::vector<double>& times, std::vector<double>& values, Notes& notes) {
  std::size_t falls = 0;
  std::size_t rises = 0;
  for (std::size_t n = 1; n < times.size(); ++n) {
    falls += times[n] < times[n - 1] ? 1 : 0;
    rises += times[n] > times[n - 1] ? 1 : 0;
  }
  const bool newest_first = falls > rises;
  if (std::min(falls, rises) > 0) {
    const auto turn =
        std::ranges::adjacent_find(times, [&](double a, double b) { return newest_first ? b > a : b < a; });
    throw InputError(
        fmt::format("the time turns back at data row {}, so the sampling is irregular. Sort the rows, or "
                    "split the file there, or give --dt.",
                    turn - times.begin() + 2));
  }
  if (newest_first) {
    std::ranges::reverse(times);
    std::ranges::reverse(values);
    notes.emplace_back("The rows run from newest to oldest, and were reversed.");
  }
  // A restarted simulation writes its last row again. Many equal stamps are coarse printing instead.
  if (const std::size_t repeats = times.size() - 1 - falls - rises;
      repeats == 0 || 100 * repeats > times.size())
    return;
  const std::size_t dropped = drop_rows(times, values, [&](std::size_t n, std::size_t kept) {
    return kept > 0 && times[n] == times[kept - 1] && values[n] == values[kept - 1];
  });
  if (dropped > 0) notes.push_back(fmt::format("{} repeated row(s) were dropped.", dropped));
}

}  // namespace

double place_on_grid(std::vector<double> times, std::vector<double>& values, std::size_t longest_gap,
                     Notes& notes, double& absent_rows, std::vector<Omission>& omissions) {
  if (const auto dt = even_spacing(times)) return *dt;
  const std::size_t unstamped =
      drop_rows(times, values, [&](std::size_t n, std::size_t) { return std::isnan(times[n]); });
  if (unstamped > 0) notes.push_back(fmt::format("{} row(s) have no time, and were left out.", unstamped));
  if (times.size() < 3)
    throw InputError("it has fewer than 3 stamps. Choose another --time-column, or give --dt.");
  put_in_order(times, values, notes);
  const Spacing spacing = find_spacing(times, values);
  if (spacing.jitter > 0.01) {
    notes.push_back(fmt::format(
        "The stamps are rounded or jitter, by {:.2g} steps. The samples are taken as evenly spaced.",
        spacing.jitter));
  }
  const auto places = [&](const Gap& gap) {
    return static_cast<std::size_t>(std::min(gap.samples, static_cast<double>(longest_gap)));
  };
  std::size_t added = 0;
  for (const Gap& gap : spacing.gaps) {
    added += places(gap);
    if (const double rest = gap.samples - static_cast<double>(places(gap)); rest > 0)
      omissions.push_back({gap.row + added, rest});
    absent_rows += std::max(1.0, std::round((times[gap.row] - times[gap.row - 1]) / spacing.dt) - 1);
  }
  if (added > 20 * values.size() + 1000000 || added + values.size() > most_rows) {
    throw InputError(
        "the sampling is irregular: it is nearly all gaps. Use an evenly sampled part, or give --dt to take "
        "the rows as even.");
  }
  times = {};
  times.shrink_to_fit();
  auto end = std::ssize(values);
  values.reserve(values.size() + added);
  values.resize(values.size() + added);
  auto to = values.end();
  for (std::size_t i = spacing.gaps.size(); i-- > 0;) {
    const Gap& gap = spacing.gaps[i];
    const auto row = static_cast<std::ptrdiff_t>(gap.row);
    to = std::move_backward(values.begin() + row, values.begin() + end, to) -
         static_cast<std::ptrdiff_t>(places(gap));
    std::fill_n(to, places(gap), missing);
    end = row;
  }
  return spacing.dt;
}

}  // namespace monorun
