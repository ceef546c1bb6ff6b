#include "estimate/sums/lag_sums.hpp"

#include <cmath>

#include "base/numbers.hpp"

namespace monorun {
namespace {

// Sums of squares and products of time and value, about their means.
struct Moments {
  double times = 0, products = 0;
};

Moments moments_without_gaps(std::span<const double> x) {
  const auto count = static_cast<double>(x.size());
  std::array<double, 4> sums{};  // four in turn hide the latency of the addition
  const std::size_t pairs = x.size() / 2;
  const auto term = [&](std::size_t n) {
    return (x[x.size() - 1 - n] - x[n]) *
           ((count - 1) / 2 - static_cast<double>(static_cast<std::ptrdiff_t>(n)));
  };
  std::size_t n = 0;
  for (; n + sums.size() <= pairs; n += sums.size()) {
    for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += term(n + i);
  }
  for (; n < pairs; ++n) sums[0] += term(n);
  return {count * (square(count) - 1) / 12, (sums[0] + sums[1]) + (sums[2] + sums[3])};
}

Moments moments_with_gaps(std::span<const double> x) {
  double count = 0;
  double times = 0;
  double values = 0;
  Moments about_start;
  for (std::size_t n = 0; n < x.size(); ++n) {
    if (std::isnan(x[n])) continue;
    const auto time = static_cast<double>(n);
    ++count;
    times += time;
    values += x[n] - x[0];
    about_start.times += time * time;
    about_start.products += time * (x[n] - x[0]);
  }
  if (count == 0) return {};
  return {about_start.times - times * times / count, about_start.products - times * values / count};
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
    sums.ladder.add(x, trend.slope, placement);
    placement.offset += x.size();
  }
  return sums;
}

}  // namespace monorun
