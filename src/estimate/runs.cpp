#include "estimate/runs.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "base/numbers.hpp"

namespace monorun {
namespace {

// The run that one subseries is in.
struct OpenRun {
  std::int64_t length = 0;
  std::int64_t sign = 0;
  double rise = 0;
};

}  // namespace

Runs measure_runs(std::span<const double> x, std::size_t k, Ties ties) {
  std::vector<OpenRun> open(k);
  std::array<std::int64_t, histogram_bins + 1> histogram{};  // bin 0 takes the runs that go on
  std::int64_t lengths = 0;
  std::int64_t squared_lengths = 0;
  std::int64_t gaps = 0;
  double squared_rises = 0;
  // `ends` is 0 or 1. Turns are coin flips, so arithmetic is several times faster than a branch on them.
  const auto close = [&](OpenRun& run, std::int64_t ends) {
    const std::int64_t length = run.length & -ends;
    const double rise = run.rise * static_cast<double>(ends);
    ++histogram[std::min<std::size_t>(length, histogram_bins)];
    lengths += length;
    squared_lengths += length * length;
    squared_rises += rise * rise;
    run.length -= length;
    run.rise -= rise;
  };
  for (std::size_t n = 0, subseries = 0; n + k < x.size(); ++n) {
    OpenRun& run = open[subseries];
    subseries = subseries + 1 == k ? 0 : subseries + 1;
    const double d = x[n + k] - x[n];
    if (std::abs(d) > 0) [[likely]] {
      const std::int64_t sign = 1 - 2 * static_cast<std::int64_t>(std::signbit(d));
      close(run, static_cast<std::int64_t>(sign + run.sign == 0));
      run = {run.length + 1, sign, run.rise + d};
    } else if (std::isnan(d)) {
      close(run, 1);
      run.sign = 0;
      ++gaps;
    } else if (ties == Ties::strict) {
      ++run.length;
      run.sign = 0;
    }
  }
  for (OpenRun& run : open) close(run, 1);

  Runs runs;
  for (std::size_t m = 1; m <= histogram_bins; ++m)
    runs.count += runs.histogram[m - 1] = static_cast<double>(histogram[m]);
  runs.lengths = static_cast<double>(lengths);
  runs.squared_lengths = static_cast<double>(squared_lengths);
  runs.squared_rises = squared_rises;
  runs.increments = static_cast<double>(x.size() - k) - static_cast<double>(gaps);
  return runs;
}

Runs& Runs::operator+=(const Runs& other) {
  std::ranges::transform(histogram, other.histogram, histogram.begin(), std::plus{});
  for (const auto sum :
       {&Runs::count, &Runs::lengths, &Runs::squared_lengths, &Runs::squared_rises, &Runs::increments})
    this->*sum += other.*sum;
  return *this;
}

double Runs::indicator(Indicator which) const {
  switch (which) {
    case Indicator::mean: return lengths / count;
    case Indicator::remaining: return (squared_lengths + lengths) / (2 * lengths);
    case Indicator::variance: return squared_lengths / count - square(lengths / count);
    case Indicator::frequency: break;
  }
  double distance = 0;
  for (std::size_t m = 1; m <= histogram_bins; ++m) {
    const double geometric = std::ldexp(1.0, -static_cast<int>(std::min(m, histogram_bins - 1)));
    distance += std::abs(histogram[m - 1] / count - geometric);
  }
  return distance;
}

double Runs::extrema_estimate(double spacing) const {
  return std::sqrt(squared_rises / (increments * (1 + 4 / pi))) / std::sqrt(spacing);
}

}  // namespace monorun
