#include "estimate/sums/lag_sums.hpp"

#include <cmath>

#include "base/numbers.hpp"
#include "simd/pair.hpp"

namespace monorun {
namespace {

// Sums of squares and products of time and value, about their means.
struct Moments {
  double times = 0, products = 0;
};

Moments moments_without_gaps(std::span<const double> x) {
  const auto count = static_cast<double>(x.size());
  const std::size_t pairs = x.size() / 2;
  const double reach = (count - 1) / 2;
  std::array<Pair, 2> sums{};  // two in turn hide the latency of the addition
  std::array weights{Pair{reach, reach - 1}, Pair{reach - 2, reach - 3}};
  std::size_t n = 0;
  for (; n + 4 <= pairs; n += 4) {
    for (std::size_t i = 0; i < 2; ++i) {
      const Pair mirrored = pair_at(&x[x.size() - 2 - n - 2 * i]);
      sums[i] += (Pair{mirrored[1], mirrored[0]} - pair_at(&x[n + 2 * i])) * weights[i];
      weights[i] -= 4;
    }
  }
  double first = sums[0][0];
  for (; n < pairs; ++n) first += (x[x.size() - 1 - n] - x[n]) * (reach - static_cast<double>(n));
  return {count * (square(count) - 1) / 12, (first + sums[0][1]) + (sums[1][0] + sums[1][1])};
}

Moments moments_with_gaps(std::span<const double> x) {
  Pair counts{};
  Pair sums{};  // of times and of values
  Pair products{};
  double time = 0;
  for (const double value : x) {
    // A branch would be mispredicted at each gap.
    const auto is_there = Pair{value, value} <= Pair{infinity, infinity};
    const Pair sample = is_there ? Pair{time, value - x[0]} : Pair{};
    counts += is_there ? Pair{1, 1} : Pair{};
    sums += sample;
    products += sample[0] * sample;
    ++time;
  }
  if (counts[0] == 0) return {};
  const Pair about_means = products - sums[0] * sums / counts;
  return {about_means[0], about_means[1]};
}

}  // namespace

LagSums& LagSums::operator+=(const LagSums& other) {
  spectrum += other.spectrum;
  ladder += other.ladder;
  return *this;
}

Trend trend_of(std::span<const Stretch> stretches) {
  Trend trend;
  Moments total;
  for (const auto& [x, has_gaps] : stretches) {
    const Moments own = has_gaps ? moments_with_gaps(x) : moments_without_gaps(x);
    trend.leverages.push_back(own.times);
    total = {total.times + own.times, total.products + own.products};
  }
  if (total.times == 0) return trend;
  trend.slope = total.products / total.times;
  for (double& leverage : trend.leverages) leverage /= total.times;
  return trend;
}

LagSums measure_lags(std::span<const Stretch> stretches, const Trend& trend, const Rules& rules) {
  LagSums sums;
  Placement placement{0, 0};
  for (const Stretch& stretch : stretches) placement.total += stretch.x.size();
  for (std::size_t i = 0; i < stretches.size(); ++i) {
    const auto& [x, has_gaps] = stretches[i];
    sums.spectrum.add(x, has_gaps, trend.slope, trend.leverages[i], rules);
    sums.ladder.add(stretches[i], trend.slope, placement);
    placement.offset += x.size();
  }
  return sums;
}

}  // namespace monorun
