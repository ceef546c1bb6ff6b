#include <algorithm>
#include <cmath>
#include <memory>

#include "base/numbers.hpp"
#include "base/wording.hpp"
#include "estimate/uneven/even_views.hpp"
#include "input/tracks/positions.hpp"

namespace monorun {
namespace {

// Frames of a piece in which no coordinate is missing.
struct WholeRun {
  std::size_t piece = 0, first = 0, length = 0;
};

// Sums over the values of one coordinate. Each weighs as its step's error does in the integral.
struct NeighbourSums {
  double weight = 0, values = 0, squares = 0, differences = 0;

  void add(double earlier, double later, double duration) {
    const double own = square(duration);
    weight += own;
    values += own * (earlier + later) / 2;
    squares += own * (square(earlier) + square(later)) / 2;
    differences += own * square(later - earlier);
  }
  [[nodiscard]] double scatter() const { return squares - square(values) / weight; }
};

class RunSurvey {
 public:
  // No run goes on over a step that lasts longer than `longest_step`.
  RunSurvey(const Pool& pool, double longest_step) : sums_(pool.coordinates), longest_step_(longest_step) {
    std::size_t piece = 0;
    for_each_batch(pool, [&](const PoolBatch& batch) {
      for (std::size_t i = 0; i < batch.pieces.size(); ++i)
        add(batch, i, pool.times ? pool.times_of(batch.pieces[i]) : std::span<const double>(), piece++);
    });
  }

  // A difference of what was recorded spans a gap, and is larger. This says whether that is the likelier.
  [[nodiscard]] bool steps_span_gaps() const {
    double mean_square = 0;
    for (const NeighbourSums& own : sums_) mean_square += own.squares / own.weight;
    return squares_after_gaps_ > mean_square * log_lengths_;
  }

  [[nodiscard]] double correlation_of_neighbours() const {
    double scatter = 0;
    double differences = 0;
    for (const NeighbourSums& own : sums_) {
      scatter += own.scatter();
      differences += own.differences;
    }
    return 1 - differences / (2 * scatter);
  }

  std::vector<WholeRun> runs;

 private:
  void add(const PoolBatch& batch, std::size_t i, std::span<const double> times, std::size_t piece) {
    const auto value = [&](std::size_t c, std::size_t n) { return batch.tracks[c][i].values[n]; };
    for (std::size_t n = 0, next = 0; n < batch.pieces[i].length; ++n) {
      double squares = 0;
      for (std::size_t c = 0; c < sums_.size(); ++c) squares += square(value(c, n));
      if (std::isnan(squares)) continue;
      const double duration = times.empty() || n == 0 ? 1 : times[n] - times[n - 1];
      if (next > 0 && n == next && duration <= longest_step_) {
        for (std::size_t c = 0; c < sums_.size(); ++c) sums_[c].add(value(c, n - 1), value(c, n), duration);
      } else {
        runs.push_back({piece, n, 0});
        const double length = next == 0 ? 1 : static_cast<double>(n - next + 1);
        squares_after_gaps_ += squares * (1 - 1 / length);
        log_lengths_ += std::log(length);
      }
      ++runs.back().length;
      next = n + 1;
    }
  }

  std::vector<NeighbourSums> sums_;
  double longest_step_;
  double squares_after_gaps_ = 0, log_lengths_ = 0;
};

std::vector<WholeRun> across_gaps(const std::vector<WholeRun>& runs) {
  std::vector<WholeRun> joined;
  for (const WholeRun& run : runs) {
    if (joined.empty() || joined.back().piece != run.piece) joined.push_back(run);
    joined.back().length = run.first + run.length - joined.back().first;
  }
  return joined;
}

// Even steps start from an origin one frame earlier. The start of an uneven first step is not known.
void append_sums(std::span<const double> values, std::span<const double> times, ValueKind kind, double dt,
                 std::vector<double>& to) {
  double sum = 0;
  to.push_back(sum);
  for (std::size_t n = times.empty() ? 0 : 1; n < values.size(); ++n) {
    double step = values[n];
    if (kind == ValueKind::velocity)
      step = dt * (times.empty() ? step : (values[n - 1] + step) / 2 * (times[n] - times[n - 1]));
    to.push_back(std::isnan(step) ? missing : sum += step);
  }
}

Pool summed_pool(const Pool& pool, std::vector<WholeRun> runs, ValueKind kind, double dt) {
  Pool summed{pool.coordinates, {}, {}};
  summed.times = pool.times;
  const std::size_t origin = pool.times ? 0 : 1;
  for (const WholeRun& run : runs) {
    const Piece& piece = pool.pieces[run.piece];
    summed.pieces.push_back(
        {piece.track, piece.first_frame + static_cast<std::int64_t>(run.first), run.length + origin});
  }
  const auto held = std::make_shared<const std::pair<Pool, std::vector<WholeRun>>>(pool, std::move(runs));
  summed.load = [held, kind, dt](std::size_t first, std::size_t end, Values& to) {
    const Pool& raw = held->first;
    const std::span wanted = std::span(held->second).first(end).subspan(first);
    if (wanted.empty()) return;
    Values values(raw.coordinates);
    if (!raw.only_series) raw.load(wanted.front().piece, wanted.back().piece + 1, values);
    for (std::size_t c = 0; c < raw.coordinates; ++c) {
      std::span rest = raw.only_series ? raw.only_series->values : std::span<const double>(values[c]);
      for (std::size_t piece = wanted.front().piece; const WholeRun& run : wanted) {
        while (piece < run.piece) rest = rest.subspan(raw.pieces[piece++].length);
        const auto times =
            raw.times ? raw.times_of(raw.pieces[piece]).subspan(run.first) : std::span<const double>();
        append_sums(rest.subspan(run.first, run.length), times, kind, dt, to[c]);
      }
    }
  };
  return summed;
}

Pool as_series(const Pool& summed, const WholeRun& run, std::span<const Omission> omissions) {
  Values values(1);
  summed.load(0, 1, values);
  std::vector<Omission> own;
  for (const Omission& omission : omissions) {
    if (omission.place > run.first && omission.place < run.first + run.length)
      own.push_back(omission), own.back().place = omission.place - run.first + 1;
  }
  Pool series = pool_of_series(std::move(values[0]), std::move(own));
  series.pieces = summed.pieces;
  series.times = summed.times;
  return series;
}

std::string unit_of_integral(const std::string& rate, const std::string& time) {
  if (rate.empty() || time.empty()) return "";
  for (const std::string& per : {"/" + time, " " + time + "-1"}) {
    if (rate.ends_with(per)) return rate.substr(0, rate.size() - per.size());
  }
  return rate + " " + time;
}

}  // namespace

void sum_up(ValueKind kind, Recording& recording) {
  const Pool& pool = recording.pool;
  // A velocity is not known through a break between its samples.
  RunSurvey survey(pool, kind == ValueKind::velocity && pool.times ? 10 * median_step(pool) : infinity);
  if (survey.runs.empty())
    throw InputError("no row has a value in every coordinate. Estimate them separately.");
  Findings& findings = recording.read.findings;
  const std::vector<WholeRun> whole = across_gaps(survey.runs);
  const std::size_t gaps = survey.runs.size() - whole.size();
  if (gaps > 0 && kind == ValueKind::increments && !pool.times && survey.steps_span_gaps()) {
    warn(findings, "sums_across_gaps",
         "The increments that follow the {} gap(s) are so large that each is taken to include the motion "
         "during its gap.",
         gaps);
    survey.runs = whole;
  } else if (gaps > 0) {
    warn(findings, "sums_cut_at_gaps",
         "The motion in {} gap(s) is not known, so the sums start afresh after each.", gaps);
  }
  // With a memory that decays exponentially, a correlation of a half makes A 2% too large.
  if (kind == ValueKind::velocity && survey.correlation_of_neighbours() < 0.5) {
    doubt(
        findings, "velocity_not_resolved",
        "Neighbouring velocities have a correlation of only {:.2f}, so the sum may be far from the integral, "
        "and A too large. Write them more often. If each is the mean over its step, multiply it by that "
        "step, and give <increments> instead.",
        survey.correlation_of_neighbours());
  }
  if (kind == ValueKind::velocity) recording.unit = unit_of_integral(recording.unit, recording.time_unit);
  Pool summed = summed_pool(pool, survey.runs, kind, recording.dt);
  if (pool.times) recording.dt *= set_times(summed, *pool.times);
  recording.pool = pool.only_series && survey.runs.size() == 1
                       ? as_series(summed, survey.runs[0], pool.only_series->omissions)
                       : summed;
}

}  // namespace monorun
