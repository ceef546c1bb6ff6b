#include "estimate/uncertainty.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/numbers.hpp"

namespace monorun {
namespace {

constexpr std::size_t longest_correlation = 4096;  // bounds the quadratic cost below

// The autocovariance of the lag-1 increments is half the second difference of V. Between rungs the slope of V
// is interpolated.
std::vector<double> autocovariance(const std::vector<Rung>& rungs) {
  std::vector<double> middles{0.5};
  std::vector<double> slopes{rungs[0].V};
  for (std::size_t i = 1; i < rungs.size(); ++i) {
    middles.push_back(static_cast<double>(rungs[i].k + rungs[i - 1].k) / 2);
    slopes.push_back((rungs[i].V - rungs[i - 1].V) / static_cast<double>(rungs[i].k - rungs[i - 1].k));
  }
  std::vector<double> gamma{rungs[0].V};
  double previous = slopes[0];
  for (std::size_t i = 1; i < middles.size() && gamma.size() < longest_correlation;) {
    const double at = static_cast<double>(gamma.size()) + 0.5;
    if (at > middles[i]) {
      ++i;
      continue;
    }
    const double slope =
        std::lerp(slopes[i - 1], slopes[i], (at - middles[i - 1]) / (middles[i] - middles[i - 1]));
    gamma.push_back((slope - previous) / 2);
    previous = slope;
  }
  return gamma;
}

// The two-sided sequence gamma convolved with itself, at lags 0 ... size - 1.
std::vector<double> self_convolution(const std::vector<double>& gamma, std::size_t size) {
  std::vector<double> both_sides(gamma.rbegin(), gamma.rend() - 1);
  both_sides.insert(both_sides.end(), gamma.begin(), gamma.end());
  std::vector<double> result(size);
  for (std::size_t i = 0; i < both_sides.size(); ++i) {
    const double factor = both_sides[i];
    for (std::size_t lag = 0; lag < std::min(size, both_sides.size() - i); ++lag)
      result[lag] += factor * both_sides[i + lag];
  }
  return result;
}

// The even sequence that starts at 0 and has f as its second difference.
std::vector<double> sum_twice(const std::vector<double>& f) {
  std::vector<double> sum(f.size());
  double slope = -f[0] / 2;
  for (std::size_t i = 1; i < f.size(); ++i) sum[i] = sum[i - 1] + (slope += f[i - 1]);
  return sum;
}

// How much slow changes of the noise level inflate the variance of products of increments.
double dispersion(const Rung& rung) {
  double squares = 0;
  for (std::size_t block = 0; block < rung.block_sums.size(); ++block) {
    const double count = rung.block_counts[block];
    if (count > 0)
      squares += square(rung.block_sums[block]) / (count + 2);  // unbiased for Gaussian increments
  }
  return std::max(1.0, squares / (rung.count * square(rung.V)));
}

// The variance of the sum of errors that add up to 0, from their weighted sums in a window that slides round.
double variance_of_sum(std::vector<double> errors, const std::vector<double>& window) {
  const std::size_t count = errors.size();
  for (std::size_t i = 0; i < window.size(); ++i) errors.push_back(errors[i]);
  double squares = 0;
  for (std::size_t first = 0; first < count; ++first)
    squares += square(dot(window, std::span(errors).subspan(first)));
  const double total_weight = std::accumulate(window.begin(), window.end(), 0.0);
  return squares / (dot(window, window) - square(total_weight) / static_cast<double>(count));
}

}  // namespace

Matrix variogram_covariance(const Variogram& variogram) {
  const std::vector<Rung>& rungs = variogram.rungs;
  // V(k) weights the autocovariance with a triangle, so two of them make a fourfold sum.
  const std::vector<double> U =
      sum_twice(sum_twice(self_convolution(autocovariance(rungs), 2 * rungs.back().k + 1)));
  const double scale = 4 * dispersion(rungs[0]) / rungs[0].count;
  Matrix covariance(rungs.size(), std::vector<double>(rungs.size()));
  for (std::size_t i = 0; i < rungs.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      const std::size_t a = rungs[i].k;
      const std::size_t b = rungs[j].k;
      // Each gap takes other terms out of each lag's mean.
      const double from_gaps =
          variogram.gap_rate * square(rungs[j].V) * (i == j ? 1 + variogram.gap_rate : 1);
      covariance[i][j] = covariance[j][i] = scale * (U[a + b] + U[a - b] - 2 * U[a] - 2 * U[b] + from_gaps);
    }
  }
  return covariance;
}

double block_variance(const Variogram& variogram, std::size_t first, std::span<const double> weights) {
  const std::span rungs = std::span(variogram.rungs).subspan(first, weights.size());
  std::vector<double> errors(rungs[0].block_sums.size());
  for (std::size_t i = 0; i < rungs.size(); ++i) {
    for (std::size_t block = 0; block < errors.size(); ++block) {
      const double excess = rungs[i].block_sums[block] - rungs[i].V * rungs[i].block_counts[block];
      errors[block] += weights[i] * excess / rungs[i].count;
    }
  }
  // Stretches must be long against the lags, or their edges dominate the scatter.
  const std::size_t merged =
      divide_up(std::max(100 * rungs.front().k, 10 * rungs.back().k), variogram.block_length);
  if (errors.size() < 10 * merged) return 0;
  // For a smooth series the edges count even then. A long taper is free of them, but noisier, so it only
  // caps.
  std::vector<double> taper(errors.size() / 6);
  for (std::size_t i = 0; i < taper.size(); ++i) taper[i] = static_cast<double>((i + 1) * (taper.size() - i));
  return std::min(variance_of_sum(errors, std::vector<double>(merged, 1)),
                  1.25 * variance_of_sum(errors, taper));
}

}  // namespace monorun
