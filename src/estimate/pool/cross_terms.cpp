#include "estimate/pool/cross_terms.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "estimate/scales/bands.hpp"

namespace monorun {
namespace {

constexpr std::size_t most_times = 1U << 16U;  // of a lag, which give its ratio to 0.6%
constexpr std::size_t fewest_times = 4;

}  // namespace

CrossTerms::CrossTerms(const Pool& pool) {
  const std::size_t frames = pool.frames();
  std::size_t places = 0;
  for (const Piece& piece : pool.pieces) places += piece.length;
  run_ = divide_up(places, 2 * frames);
  for (std::size_t k = 1; k * fewest_times < frames; k *= 2) {
    const std::size_t times = std::min(most_times, frames / k);
    lags_.push_back({std::vector(pool.coordinates, std::vector<std::array<Steps, 2>>(times)),
                     std::vector<Excesses>(times)});
  }
}

void CrossTerms::add(std::span<const double> x, std::size_t track, std::size_t coordinate,
                     std::size_t first_frame, double trend) {
  const std::size_t half = track / run_ % 2;
  for (std::size_t j = 0, k = 1; j < lags_.size() && k < x.size(); ++j, k *= 2) {
    Lag& lag = lags_[j];
    const std::size_t first = divide_up(first_frame, k);
    const std::size_t end = std::min(lag.excesses.size(), (first_frame + x.size() - 1) / k);
    if (first >= end) continue;
    increments_.resize(end - first);
    double count = 0;
    double squares = 0;
    for (std::size_t time = first, n = first * k - first_frame; time < end; ++time, n += k) {
      const double e = increments_[time - first] = x[n + k] - x[n] - trend * static_cast<double>(k);
      if (std::isnan(e)) continue;
      Steps& steps = lag.steps[coordinate][time][half];
      steps = {steps.count + 1, steps.sum + e, steps.squares + e * e};
      ++count;
      squares += e * e;
    }
    const double mean = squares / count;
    for (std::size_t time = first; time < end; ++time) {
      const double excess = square(increments_[time - first]) - mean;
      if (std::isnan(excess)) continue;
      lag.excesses[time].sum += excess;
      lag.excesses[time].squares += square(excess);
    }
  }
}

// Long lags have few times, so each keeps the value of the one before unless it shows another.
void CrossTerms::mark_redundancy(Octaves& octaves, const Rules& rules) const {
  double redundancy = 1;
  for (std::size_t j = 0; j < octaves.by_lag.size(); ++j) {
    double joint = 0;
    double apart = 0;
    for (std::size_t time = 0; j < lags_.size() && time < lags_[j].excesses.size(); ++time) {
      joint += square(lags_[j].excesses[time].sum);
      apart += lags_[j].excesses[time].squares;
    }
    if (apart > 0) {
      double unevenness = 0;
      for (const Excesses& excesses : lags_[j].excesses) unevenness += square(excesses.squares / apart);
      const double error = std::sqrt(2 * unevenness);
      const double z = normal_equivalent((joint / apart / redundancy - 1) / error, 2 * error);
      if (std::abs(z) > rules.redundancy_z) redundancy = std::max(1.0, joint / apart);
    }
    octaves.by_lag[j].redundancy = redundancy;
  }
}

double CrossTerms::common_share(const Octaves& octaves, double longest_lag, const Rules& rules) const {
  double largest = 0;
  for (std::size_t j = 0; j < std::min(lags_.size(), octaves.by_lag.size()); ++j) {
    if (std::exp2(static_cast<double>(j)) > longest_lag) break;
    double products = 0;
    double pairs = 0;
    double squared_pairs = 0;
    double variance = 0;  // of the products, were each increment's sign a coin flip
    for (const auto& coordinate : lags_[j].steps) {
      // About this lag's own mean: short, fast tracks can give the pool a trend that the long ones lack.
      double sum = 0;
      double count = 0;
      for (const auto& [one, other] : coordinate) {
        sum += one.sum + other.sum;
        count += one.count + other.count;
      }
      const double mean = count > 0 ? sum / count : 0;
      for (const auto& halves : coordinate) {
        const Steps one = halves[0].about(mean);
        const Steps other = halves[1].about(mean);
        products += one.sum * other.sum;
        pairs += one.count * other.count;
        squared_pairs += square(one.count * other.count);
        variance += one.squares * other.squares;
      }
    }
    // Where increments have a memory, so have their products.
    const IncrementSums& at_lag = octaves.by_lag[j];
    const double scale = at_lag.triples * at_lag.variance();
    const double memory =
        std::max(square(at_lag.next_products / scale), std::abs(at_lag.later_products / scale));
    const double z = products / std::sqrt(variance * (memory > 0 ? (1 + memory) / (1 - memory) : 1));
    if (normal_equivalent(z, std::sqrt(8 * squared_pairs) / pairs) > rules.finding_z)
      largest = std::max(largest, std::min(1.0, products / pairs / at_lag.variance()));
  }
  return largest;
}

}  // namespace monorun
