#include "input/grid/frames.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/numbers.hpp"
#include "base/wording.hpp"
#include "input/grid/spacing.hpp"

namespace monorun {
namespace {

// Longer than any lag, and short enough that a sum of all gaps can't overflow.
std::int64_t whole_frames(double count) {
  return static_cast<std::int64_t>(std::min(std::round(count), 1e10));
}

std::optional<Frames> frames_of_one_track(const Rows& rows, std::span<const std::size_t> track) {
  std::vector<double> times;
  std::vector<double> values;
  for (const std::size_t row : track) {
    times.push_back(rows.times[row]);
    values.push_back(rows.values[0][row]);
  }
  const auto even = even_spacing(times);
  const std::optional<Spacing> spacing = even ? Spacing{*even, {}} : find_spacing(times, values);
  if (!spacing) return std::nullopt;
  Frames frames{std::vector<std::int64_t>(track.size(), 1), spacing->dt};
  frames.absent = check_spacing_of(*spacing, times, frames.findings);
  for (const Gap& gap : spacing->gaps) frames.of_row[gap.row] += whole_frames(gap.samples);
  std::partial_sum(frames.of_row.begin(), frames.of_row.end(), frames.of_row.begin());
  return frames;
}

// The commonest, to within the tolerance. Lost frames only make longer ones.
double usual_step(const Rows& rows, const Grouping& grouping, double tolerance) {
  std::vector<double> steps;
  const std::size_t stride = grouping.rows.size() / 100000 + 1;
  std::size_t seen = 0;
  grouping.for_each_step([&](std::size_t from, std::size_t to) {
    const double step = rows.times[to] - rows.times[from];
    if ((mix_bits(++seen) % stride == 0 || steps.empty()) && step != 0) steps.push_back(step);
  });
  std::ranges::sort(steps);
  if (tolerance == 0 && 10 * std::ranges::count(steps, 1) >= std::ssize(steps)) return 1;
  std::span<const double> best;
  for (auto first = steps.begin(), end = first; first != steps.end(); ++first) {
    while (end != steps.end() && *end <= *first * (1 + 2 * tolerance)) ++end;
    if (end - first > std::ssize(best)) best = {first, end};
  }
  return tolerance == 0 ? best[0]
                        : std::accumulate(best.begin(), best.end(), 0.0) / static_cast<double>(best.size());
}

// Counts the steps along each track. A run's last row may lie between two frames, and a new run may start
// anywhere.
class Ruler {
 public:
  Ruler(const Rows& rows, double step, double tolerance) : rows_(rows), tolerance_(tolerance) {
    frames.step = step;
  }

  void add(std::span<const std::size_t> track) {
    std::int64_t frame = std::llround(std::clamp(rows_.times[track[0]] / frames.step, -1e15, 1e15));
    frames.of_row.push_back(frame);
    for (std::size_t n = 1, latest = track[0]; n < track.size(); ++n) {
      const auto fits = [&](std::size_t row) { return is_whole(steps_between(latest, row)); };
      if (!fits(track[n]) &&
          (n + 1 == track.size() ||
           std::ranges::any_of(track.subspan(n + 1).first(std::min<std::size_t>(2, track.size() - n - 1)),
                               fits))) {
        frames.of_row.push_back(Frames::off_grid);
        note(track[n], dropped);
        continue;
      }
      const std::int64_t counted = whole_frames(steps_between(latest, track[n]));
      const std::int64_t steps = fits(track[n]) ? counted : std::max<std::int64_t>(2, counted);
      if (!fits(track[n])) note(track[n], shifts);
      single_steps += steps == 1 ? 1 : 0;
      frames.absent += static_cast<double>(steps - 1);
      frames.of_row.push_back(frame += steps);
      latest = track[n];
    }
  }

  Frames frames;
  std::size_t dropped = 0, shifts = 0, single_steps = 0, first_misfit = 0;

 private:
  [[nodiscard]] double steps_between(std::size_t from, std::size_t to) const {
    return (rows_.times[to] - rows_.times[from]) / frames.step;
  }

  // After a break, a clock's recording starts afresh.
  [[nodiscard]] bool is_whole(double steps) const {
    return steps > 0.5 &&
           (std::abs(steps - std::round(steps)) <= tolerance_ || (tolerance_ > 0 && steps > 20));
  }

  void note(std::size_t row, std::size_t& count) {
    if (dropped + shifts == 0) first_misfit = row;
    ++count;
  }

  const Rows& rows_;
  double tolerance_;
};

}  // namespace

Frames frames_in_turn(const Grouping& grouping) {
  Frames frames;
  for (std::size_t i = 0; i < grouping.tracks(); ++i) {
    for (std::size_t n = 0; n < grouping.track(i).size(); ++n)
      frames.of_row.push_back(static_cast<std::int64_t>(n));
  }
  return frames;
}

std::optional<Frames> frames_on_grid(const Rows& rows, const Grouping& grouping, bool counts) {
  if (grouping.tracks() <= 1 && !counts) return frames_of_one_track(rows, grouping.rows);
  const double tolerance = counts ? 0 : 0.3;
  Ruler ruler(rows, usual_step(rows, grouping, tolerance), tolerance);
  for (std::size_t i = 0; i < grouping.tracks(); ++i) ruler.add(grouping.track(i));
  const std::size_t steps = grouping.rows.size() - grouping.tracks();
  if ((counts ? 3 : 50) * ruler.dropped > steps || 20 * ruler.shifts > steps ||
      10 * ruler.single_steps < steps)
    return std::nullopt;
  if (ruler.dropped + ruler.shifts > 0) {
    warn(ruler.frames.findings, "off_grid_rows",
         "Some steps, first at {}, are not a multiple of the usual {:.6g}. {} row(s) between frames were "
         "dropped, and {} such step(s) taken as gaps.",
         rows.lines.place_of(ruler.first_misfit), ruler.frames.step, ruler.dropped, ruler.shifts);
  }
  const std::optional<double> step = counts ? ruler.frames.step : step_of(rows.times, grouping, ruler.frames);
  if (!step) return std::nullopt;
  ruler.frames.step = *step;
  return std::move(ruler.frames);
}

std::optional<double> step_of(std::span<const double> times, const Grouping& grouping, const Frames& frames) {
  double count = 0;
  double first = missing;
  double sum = 0;  // of the steps less the first, which keeps the digits
  double squares = 0;
  auto stretches = static_cast<double>(grouping.tracks());
  for (std::size_t i = 0; i < grouping.tracks(); ++i) {
    for (std::size_t n = grouping.starts[i] + 1; n < grouping.starts[i] + grouping.track(i).size(); ++n) {
      const double step = times[grouping.rows[n]] - times[grouping.rows[n - 1]];
      if (frames.of_row[n - 1] + 1 != frames.of_row[n] || std::isnan(step)) {
        ++stretches;
        continue;
      }
      if (count++ == 0) first = step;
      sum += step - first;
      squares += square(step - first);
    }
  }
  const double step = first + sum / count;
  // The errors of the stamps cancel along a stretch, but for those of its ends.
  const double error =
      3 * std::sqrt(stretches * std::max(0.0, squares / count - square(sum / count))) / count;
  if (!(error < 0.03 * step && step < 1e300)) return std::nullopt;
  return rounded(step, error);
}

}  // namespace monorun
