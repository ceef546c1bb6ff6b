#include "estimate/pool/survey.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/threads.hpp"

namespace monorun {
namespace {

struct Steps {
  double count = 0;
  long double sum = 0, squares = 0;  // whose range holds the square of any double
};

void add_steps(std::span<const double> x, Steps& total) {
  Steps steps = total;
  for (std::size_t n = 1; n < x.size(); ++n) {
    if (std::isnan(x[n] - x[n - 1])) continue;
    const long double d = x[n] - x[n - 1];
    steps = {steps.count + 1, steps.sum + d, steps.squares + d * d};
  }
  total = steps;
}

// The error estimates hold fourth powers of the values. Returns the power of two that keeps those in range.
int excess_exponent(const Extremes& extremes) {
  const double size = std::max({0.0, -extremes.low, extremes.high});
  if (std::isinf(size)) throw InputError("The series holds an infinite value. Remove it, or mark it as NaN.");
  return size == 0 || std::abs(std::ilogb(size)) < 100 ? 0 : std::ilogb(size);
}

Pool reduced(Pool pool, const std::vector<std::size_t>& kept, int exponent) {
  if (kept.size() == pool.coordinates && exponent == 0) return pool;
  if (const std::optional<Track>& series = pool.only_series) {
    std::vector<double> scaled(series->values.size());
    std::ranges::transform(series->values, scaled.begin(),
                           [&](double x) { return std::ldexp(x, -exponent); });
    Pool own = pool_of_series(std::move(scaled), {series->omissions.begin(), series->omissions.end()});
    own.may_be_wrapped = pool.may_be_wrapped;
    own.times = pool.times;
    return own;
  }
  pool.load = [kept, exponent, given = pool.coordinates, load = pool.load](std::size_t first, std::size_t end,
                                                                           Values& to) {
    Values all(given);
    load(first, end, all);
    for (std::size_t c = 0; c < kept.size(); ++c) {
      for (const double value : all[kept[c]])
        to[c].push_back(exponent == 0 ? value : std::ldexp(value, -exponent));
    }
  };
  pool.coordinates = kept.size();
  return pool;
}

// Keeps the coordinates that move.
void describe_steps(const Pool& pool, std::span<const Steps> steps, Survey& found) {
  for (std::size_t c = 0; c < pool.coordinates; ++c) {
    if (steps[c].squares > 0) found.kept.push_back(c);
  }
  if (found.kept.empty()) found.kept.push_back(0);
  if (steps[found.kept[0]].count == 0)
    throw InputError("No track has values in two frames in a row, so there is no step to measure.");
  for (const std::size_t c : found.kept) {
    const long double mean = steps[c].sum / steps[c].count;
    found.steps.push_back(steps[c].count);
    found.trends.push_back(static_cast<double>(std::ldexp(mean, -found.exponent)));
    found.variances.push_back(static_cast<double>(
        std::ldexp(steps[c].squares / steps[c].count - mean * mean, -2 * found.exponent)));
  }
  double places = 0;
  for (const Piece& piece : pool.pieces) {
    places += static_cast<double>(piece.length - 1);
    found.typical_length += static_cast<double>(piece.length - 1) * static_cast<double>(piece.length);
  }
  found.typical_length /= places;
}

}  // namespace

Survey survey(Pool pool) {
  std::vector<Steps> steps(pool.coordinates);
  Extremes extremes;
  for_each_batch(pool, [&](const PoolBatch& batch) {
    in_parallel(pool.coordinates + 1, [&](std::size_t task) {
      if (task < pool.coordinates) {
        for (const Track& track : batch.tracks[task]) {
          if (!pool.only_series) add_steps(track.values, steps[task]);
        }
        return;
      }
      for (const std::vector<Track>& coordinate : batch.tracks) {
        for (const Track& track : coordinate) extremes = extremes.joined(track.extremes());
      }
    });
  });
  Survey found;
  found.exponent = excess_exponent(extremes);
  if (pool.only_series) {
    found.kept = {0};
  } else {
    describe_steps(pool, steps, found);
  }
  found.pool = reduced(std::move(pool), found.kept, found.exponent);
  return found;
}

}  // namespace monorun
