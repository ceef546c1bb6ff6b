#include "input/grid/own_times.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/numbers.hpp"

namespace monorun {
namespace {

// Closer stamps would be equal in another unit.
bool are_at_once(double earlier, double later) {
  return later - earlier <= 1e-15 * std::max(std::abs(earlier), std::abs(later));
}

// Tracks that were seen together keep their frames in common, which the search for a common drift needs.
void share_frames(const Grouping& grouping, Frames& frames) {
  std::vector<double> distinct = frames.times;
  std::ranges::sort(distinct);
  distinct.erase(std::unique(distinct.begin(), distinct.end(), are_at_once), distinct.end());
  if (3 * distinct.size() > 2 * frames.times.size()) return;
  std::vector<std::int64_t> shared = frames.of_row;
  std::int64_t absent = 0;
  for (std::size_t i = 0; i < grouping.tracks(); ++i) {
    std::int64_t latest = Frames::off_grid;
    for (std::int64_t& frame : std::span(shared).subspan(grouping.starts[i], grouping.track(i).size())) {
      if (frame == Frames::off_grid) continue;
      frame = std::ranges::upper_bound(distinct, frames.times[frame]) - distinct.begin() - 1;
      absent += latest == Frames::off_grid ? 0 : frame - latest - 1;
      latest = frame;
    }
  }
  if (2 * absent > std::ssize(frames.times)) return;
  frames.of_row = std::move(shared);
  frames.times = std::move(distinct);
  frames.absent += static_cast<double>(absent);
}

}  // namespace

bool is_mostly_gaps(std::vector<Gap> gaps, std::span<const std::size_t> track_starts, std::size_t rows,
                    std::size_t particles) {
  if (gaps.size() < 4) return false;
  std::vector ends(track_starts.begin(), track_starts.end());
  for (const Gap& gap : gaps) ends.push_back(gap.row);
  ends.push_back(rows);
  std::ranges::sort(ends);
  std::size_t triples = 0;
  std::size_t alone = 0;
  for (std::size_t i = 1; i < ends.size(); ++i) {
    triples += std::max<std::size_t>(ends[i] - ends[i - 1], 2) - 2;
    alone +=
        ends[i] - ends[i - 1] == 1 && ends[i] < rows && !std::ranges::binary_search(track_starts, ends[i])
            ? 1
            : 0;
  }
  // A few long breaks don't make a recording uneven.
  const auto breaks = gaps.end() - std::min<std::ptrdiff_t>(7, std::ssize(gaps) / 4);
  std::ranges::nth_element(gaps, breaks, {}, &Gap::samples);
  double absent = 0;
  for (auto gap = gaps.begin(); gap != breaks; ++gap) absent += gap->samples / static_cast<double>(rows);
  if (4 * gaps.size() > rows && absent > 2) return true;
  // So many steps across the gaps give their A to an eighth.
  if (gaps.size() * particles < 32) return false;
  const bool come_in_pairs = 3 * gaps.size() > rows && 20 * triples < rows;
  // Where rows are lost at random, a gap follows a gap as often as it follows any row.
  const auto count = static_cast<double>(gaps.size());
  const bool have_slower_rate = absent > 0.25 && static_cast<double>(alone) / count >
                                                     std::min(0.8, 0.4 + count / static_cast<double>(rows));
  return absent > 10 || come_in_pairs || have_slower_rate;
}

bool is_mostly_gaps(const Frames& frames, const Grouping& grouping, std::size_t particles) {
  if (4 * frames.absent <= static_cast<double>(grouping.rows.size())) return false;
  std::vector<Gap> gaps;
  for (std::size_t i = 0; i < grouping.tracks(); ++i) {
    std::int64_t latest = frames.of_row[grouping.starts[i]];
    for (std::size_t n = grouping.starts[i]; n < grouping.starts[i] + grouping.track(i).size(); ++n) {
      if (frames.of_row[n] > latest + 1)
        gaps.push_back({n, static_cast<double>(frames.of_row[n] - latest - 1)});
      latest = std::max(latest, frames.of_row[n]);
    }
  }
  return is_mostly_gaps(std::move(gaps), grouping.starts, grouping.rows.size(), particles);
}

Frames frames_at_own_times(const Rows& rows, const Grouping& grouping, bool keeps_empty_rows) {
  Frames frames{std::vector(grouping.rows.size(), Frames::off_grid)};
  std::size_t repeats = 0;
  std::size_t first_repeat = 0;
  for (std::size_t i = 0; i < grouping.tracks(); ++i) {
    std::int64_t* latest = nullptr;
    for (std::size_t n = grouping.starts[i]; n < grouping.starts[i] + grouping.track(i).size(); ++n) {
      const std::size_t row = grouping.rows[n];
      const auto is_missing = [&](const SeriesValues& x) { return std::isnan(x[row]); };
      if (!keeps_empty_rows && std::ranges::all_of(rows.values, is_missing)) {
        ++frames.absent;
        continue;
      }
      if (latest != nullptr && are_at_once(frames.times.back(), rows.times[row])) {
        *latest = Frames::off_grid;
        if (repeats++ == 0) first_repeat = row;
      } else {
        frames.times.push_back(rows.times[row]);
      }
      latest = &frames.of_row[n];
      *latest = std::ssize(frames.times) - 1;
    }
  }
  if (repeats > 0) {
    warn(frames.findings, "repeated_rows",
         "{} row(s) share the time stamp of the row before, the first at {}. Of rows with the same time, the "
         "last is used.",
         repeats, rows.lines.place_of(first_repeat));
  }
  if (grouping.tracks() > 1) share_frames(grouping, frames);
  return frames;
}

TimeSteps time_steps(std::span<const double> times, const Grouping& grouping) {
  std::vector<double> steps;
  grouping.for_each_step([&](std::size_t from, std::size_t to) { steps.push_back(times[to] - times[from]); });
  const auto all = static_cast<double>(steps.size());
  std::erase_if(steps, [](double step) { return !(step > 0); });
  if (steps.empty()) return {.share_at_once = 1};
  const auto count = static_cast<double>(steps.size());
  std::ranges::nth_element(steps, steps.begin() + (std::ssize(steps) - 1) / 2);
  const double median = steps[(steps.size() - 1) / 2];
  const auto alike =
      std::ranges::count_if(steps, [&](double step) { return std::abs(step / median - 1) < 0.1; });
  return {std::ranges::min(steps), median, std::accumulate(steps.begin(), steps.end(), 0.0) / count,
          1 - count / all, static_cast<double>(alike) > 0.6 * count};
}

bool values_follow(std::span<const double> times, const Rows& rows, const Grouping& grouping) {
  std::vector<std::array<double, 2>> steps;  // the logarithm of each duration, and the distance
  std::array<double, 2> sums{};
  grouping.for_each_step([&](std::size_t from, std::size_t to) {
    Steps own;
    own.add(rows, from, to);
    if (own.count() == 0 || !(times[to] > times[from])) return;
    steps.push_back({std::log(times[to] - times[from]), std::sqrt(own.mean())});
    sums = {sums[0] + steps.back()[0], sums[1] + steps.back()[1]};
  });
  const auto count = static_cast<double>(steps.size());
  double product = 0;
  std::array<double, 2> squares{};
  for (const auto& step : steps) {
    const double duration = step[0] - sums[0] / count;
    const double distance = step[1] / (sums[1] / count) - 1;
    product += duration * distance;
    squares = {squares[0] + square(duration), squares[1] + square(distance)};
  }
  // Their correlation, in standard errors.
  return product * std::sqrt(count / squares[0] / squares[1]) > 4;
}

bool rise_in_proportion(std::span<const double> times, const Rows& counted, const Grouping& grouping) {
  const std::vector<double>& counts = counted.times;
  double all_counts = 0;
  double all_time = 0;
  double slowest = 0;
  double fastest = infinity;
  grouping.for_each_step([&](std::size_t from, std::size_t to) {
    all_counts += counts[to] - counts[from];
    all_time += times[to] - times[from];
    slowest = std::max(slowest, (times[to] - times[from]) / (counts[to] - counts[from]));
    fastest = std::min(fastest, (times[to] - times[from]) / (counts[to] - counts[from]));
  });
  if (slowest < 1.01 * fastest) return true;
  // Rounding moves a stamp by less than a usual step, or in its sixth digit.
  const double slack = 1.5 * time_steps(times, grouping).median;
  for (std::size_t i = 0; i < grouping.tracks(); ++i) {
    const std::size_t first = grouping.track(i)[0];
    for (const std::size_t row : grouping.track(i)) {
      const double lead = times[row] - times[first] - (counts[row] - counts[first]) * all_time / all_counts;
      if (std::abs(lead) > slack + 1e-5 * std::abs(times[row])) return false;
    }
  }
  // Short and long steps in turn stay near the line too. Lost frames alone would also be followed by the
  // values.
  const TimeSteps count_steps = time_steps(counts, grouping);
  const bool counts_evenly = count_steps.mean < 1.02 * count_steps.shortest;
  return !(counts_evenly && slowest > 2.05 * fastest && values_follow(times, counted, grouping));
}

}  // namespace monorun
