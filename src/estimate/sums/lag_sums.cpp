#include "estimate/sums/lag_sums.hpp"

#include "estimate/sums/moments.hpp"

namespace monorun {

LagSums& LagSums::operator+=(const LagSums& other) {
  spectrum += other.spectrum;
  octaves += other.octaves;
  return *this;
}

Trend trend_of(std::span<const Stretch> stretches) {
  Trend trend;
  TrendMoments total;
  for (const Stretch& stretch : stretches) {
    const TrendMoments own = moments_of(stretch.x, stretch.has_gaps);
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
    sums.spectrum.add(stretches[i], trend.slope, trend.leverages[i], rules);
    sums.octaves.add(stretches[i], trend.slope, placement);
    placement.offset += stretches[i].x.size();
  }
  return sums;
}

}  // namespace monorun
