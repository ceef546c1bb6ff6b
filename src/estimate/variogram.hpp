#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace monorun {

// The mean squared increment V at one lag, with the series' straight trend taken out.
struct Rung {
  std::size_t k = 0;
  double V = 0;
  double count = 0;
  // By consecutive blocks of the series. An increment belongs to the block of its midpoint.
  std::vector<double> block_sums, block_counts;
};

// V on a ladder of lags that rise by a fifth each. Time counts in samples.
struct Variogram {
  std::vector<Rung> rungs;
  double trend = 0;     // mean increment at lag 1
  double gap_rate = 0;  // gaps for each increment
  std::size_t block_length = 0;
};

// The ladder ends at k_max, or where a lag would fit into the data fewer than this many times.
inline constexpr double spans_needed = 16;

Variogram measure_variogram(std::span<const double> x, std::size_t k_max, bool has_gaps);

}  // namespace monorun
