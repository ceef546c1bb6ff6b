#include "estimate/pool/drift.hpp"

#include <cmath>
#include <memory>
#include <utility>

#include "base/errors.hpp"
#include "base/wording.hpp"

namespace monorun {
namespace {

// The step that leads to a frame.
struct CommonStep {
  double mean = 0;
  double tracks = 0;
  double gain = 1;
};

void take_off(std::span<const CommonStep> common, std::span<double> x) {
  double drift = 0;  // since the latest value
  double raw = 0;
  for (std::size_t n = 0, latest = x.size(); n < x.size(); ++n) {
    drift += common[n].mean;
    if (std::isnan(x[n])) continue;
    const double step = x[n] - std::exchange(raw, x[n]) - std::exchange(drift, 0);
    if (latest < n) x[n] = x[latest] + step * (latest + 1 == n ? common[n].gain : 1);
    latest = n;
  }
}

std::vector<std::vector<CommonStep>> summed_steps(const Pool& pool) {
  std::vector steps(pool.coordinates, std::vector<CommonStep>(pool.frames()));
  for_each_batch(pool, [&](const PoolBatch& batch) {
    for (std::size_t c = 0; c < pool.coordinates; ++c) {
      for (std::size_t i = 0; i < batch.pieces.size(); ++i) {
        const std::span x = batch.tracks[c][i].values;
        CommonStep* own = &steps[c][batch.pieces[i].first_frame];
        for (std::size_t n = 1; n < x.size(); ++n) {
          if (std::isnan(x[n] - x[n - 1])) continue;
          own[n].mean += x[n] - x[n - 1];
          ++own[n].tracks;
        }
      }
    }
  });
  return steps;
}

}  // namespace

Pool without_drift(Pool pool) {
  const auto common = std::make_shared<std::vector<std::vector<CommonStep>>>(summed_steps(pool));
  double steps = 0;
  double lonely = 0;
  for (std::vector<CommonStep>& coordinate : *common) {
    for (CommonStep& step : coordinate) {
      const double m = step.tracks;
      steps += m;
      lonely += m == 1 ? 1 : 0;
      step = m < 2 ? CommonStep() : CommonStep{step.mean / m, m, std::sqrt(m / (m - 1))};
    }
  }
  if (2 * lonely >= steps) {
    throw InputError(
        Message("<remove-drift> needs several tracks in the same frames, but here most steps are the only "
                "one in their frame. Drop it: A_corrected leaves out a steady drift anyway."));
  }
  pool.only_series.reset();
  pool.load = [common, pieces = pool.pieces, load = pool.load](std::size_t first, std::size_t end,
                                                               Values& to) {
    const std::size_t start = to[0].size();
    load(first, end, to);
    for (std::size_t c = 0; c < to.size(); ++c) {
      for (std::size_t i = first, at = start; i < end; at += pieces[i++].length)
        take_off(std::span((*common)[c]).subspan(pieces[i].first_frame),
                 std::span(to[c]).subspan(at, pieces[i].length));
    }
  };
  return pool;
}

}  // namespace monorun
