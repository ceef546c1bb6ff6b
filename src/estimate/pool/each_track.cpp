#include "estimate/pool/each_track.hpp"

#include <algorithm>
#include <cmath>

#include "estimate/scales/bands.hpp"

namespace monorun {
namespace {

void add_lag(std::span<const double> x, std::size_t k, double shift, Squares& total) {
  if (k >= x.size()) return;
  const Squares own = squared_increments(x, k, shift, true);
  total = {total.sum + own.sum, total.count + own.count};
}

double mean_of(const Squares& squares) { return squares.sum / squares.count; }

}  // namespace

EachTrack::EachTrack(std::size_t tracks, std::size_t k, std::vector<double> trends,
                     std::vector<double> variances)
    : k_(k), trends_(std::move(trends)), variances_(std::move(variances)), tracks_(tracks) {}

void EachTrack::add(const PoolBatch& batch) {
  for (std::size_t i = 0; i < batch.pieces.size(); ++i) {
    Sums& sums = tracks_[batch.pieces[i].track];
    sums.points += std::ranges::count_if(batch.tracks[0][i].values, [](double x) { return !std::isnan(x); });
    for (std::size_t c = 0; c < batch.tracks.size(); ++c) {
      const std::span x = batch.tracks[c][i].values;
      add_lag(x, 1, 0, sums.steps);
      add_lag(x, k_, trends_[c] * static_cast<double>(k_), sums.near);
      add_lag(x, 2 * k_, trends_[c] * static_cast<double>(2 * k_), sums.far);
    }
    add_sizes(batch, i, sums.sizes);
  }
}

void EachTrack::add_sizes(const PoolBatch& batch, std::size_t piece, Sizes& total) {
  // Sums in memory would be stored and loaded at each step, as they might be the track's values.
  Squares products = later_products_;
  Sizes sizes = total;
  q_.assign((batch.pieces[piece].length - 1) / k_, 0);
  for (std::size_t c = 0; c < batch.tracks.size(); ++c) {
    const std::span x = batch.tracks[c][piece].values;
    const double unit = 1 / std::sqrt(variances_[c]);
    std::array earlier{missing, missing};
    for (std::size_t n = 0; n < q_.size(); ++n) {
      const double e = (x[(n + 1) * k_] - x[n * k_] - trends_[c] * static_cast<double>(k_)) * unit;
      q_[n] += e * e;
      if (!std::isnan(e * earlier[0])) products = {products.sum + e * earlier[0], products.count + 1};
      earlier = {earlier[1], e};
    }
  }
  for (std::size_t n = 0; n < q_.size(); ++n) {
    if (std::isnan(q_[n])) continue;
    ++sizes.count;
    sizes.sum += q_[n];
    sizes.squares += square(q_[n]);
    if (n == 0 || std::isnan(q_[n - 1])) continue;
    ++sizes.neighbours;
    sizes.neighbour_sum += q_[n] + q_[n - 1];
    sizes.neighbour_products += q_[n] * q_[n - 1];
  }
  later_products_ = products;
  total = sizes;
}

std::vector<TrackEstimate> EachTrack::estimates(double A) const {
  const auto k = static_cast<double>(k_);
  const auto slope_of = [&](const Sums& sums) { return (mean_of(sums.far) - mean_of(sums.near)) / k; };
  Squares slopes;
  for (const Sums& sums : tracks_) {
    if (sums.far.count > 0 && sums.near.count > 0)
      slopes = {slopes.sum + sums.steps.count * slope_of(sums), slopes.count + sums.steps.count};
  }
  const double gain = mean_of(slopes) > 0 ? square(A) / mean_of(slopes) : missing;
  std::vector<TrackEstimate> all;
  for (const Sums& sums : tracks_) {
    // The variance of the covariance estimator, for increments of k steps.
    const double own = std::max(0.0, slope_of(sums));
    const double noise = mean_of(sums.near) / k - own;
    const double variance = (6 * square(own) + 4 * own * noise + 2 * square(noise)) * k / sums.far.count;
    all.push_back({sums.points, std::sqrt(mean_of(sums.steps)), gain * slope_of(sums) / 2,
                   sums.far.count > 0 ? gain * std::sqrt(variance) / 2 : missing});
  }
  return all;
}

double EachTrack::spread(const Rules& rules) const {
  Squares all;
  for (const Sums& sums : tracks_) all = {all.sum + sums.sizes.sum, all.count + sums.sizes.count};
  const double mean = mean_of(all);
  Squares own;         // the products of q / mean - 1 with itself,
  Squares neighbours;  // with its neighbour,
  Squares distant;     // and with the others of its track
  double squared_counts = 0;
  double cubed_counts = 0;
  for (const Sums& sums : tracks_) {
    const Sizes& q = sums.sizes;
    const double squares = q.squares / square(mean) - 2 * q.sum / mean + q.count;
    const double next = q.neighbour_products / square(mean) - q.neighbour_sum / mean + q.neighbours;
    own = {own.sum + squares, own.count + q.count};
    neighbours = {neighbours.sum + next, neighbours.count + q.neighbours};
    distant = {distant.sum + square(q.sum / mean - q.count) - squares - 2 * next,
               distant.count + q.count * (q.count - 1) - 2 * q.neighbours};
    squared_counts += square(q.count);
    cubed_counts += square(q.count) * q.count;
  }
  const double memory = mean_of(later_products_) * static_cast<double>(trends_.size()) / mean;
  if (distant.count == 0 || !(distant.sum > 0) || std::abs(memory) > rules.mixture_memory) return 0;
  const double within = mean_of(own) + 2 * std::max(0.0, mean_of(neighbours) - mean_of(distant));
  const double z = distant.sum / (within * std::sqrt(2 * distant.count));
  const double skewness = std::sqrt(8 / squared_counts) * cubed_counts / squared_counts;
  const double spread = std::sqrt(mean_of(distant));
  return normal_equivalent(z, skewness) > rules.finding_z && spread > rules.least_spread ? spread : 0;
}

}  // namespace monorun
