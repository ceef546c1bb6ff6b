#include "estimate/pool/first_lags.hpp"

#include <cmath>

namespace monorun {

void FirstLags::add(std::span<const double> x, double trend) {
  double previous = missing;
  for (std::size_t n = 1; n < x.size(); ++n) {
    const double d = x[n] - x[n - 1] - trend;
    if (!std::isnan(d))
      *this += std::isnan(previous) ? FirstLags{1, d * d} : FirstLags{1, d * d, 1, d * previous};
    previous = d;
  }
}

FirstLags& FirstLags::operator+=(const FirstLags& other) {
  return *this = {steps + other.steps, squares + other.squares, pairs + other.pairs,
                  products + other.products};
}

Scale covariance_estimate(std::span<const FirstLags> tracks) {
  FirstLags all;
  for (const FirstLags& track : tracks) all += track;
  const double variance = all.squares / all.steps;
  const double covariance = all.products / all.pairs;
  double scatter = 0;
  double leverage = 0;
  for (const FirstLags& track : tracks) {
    scatter += square((track.squares - track.steps * variance) / all.steps +
                      2 * (track.products - track.pairs * covariance) / all.pairs);
    leverage += square(track.pairs / all.pairs);
  }
  const double A = std::sqrt(variance + 2 * covariance);
  return {A, std::sqrt(scatter / (1 - leverage)) / (2 * A), 1, 2};
}

WhiteNoise white_noise_of(std::span<const FirstLags> tracks) {
  FirstLags all;
  for (const FirstLags& track : tracks) all += track;
  const double covariance = all.products / all.pairs;
  double scatter = 0;
  for (const FirstLags& track : tracks) scatter += square(track.products - track.pairs * covariance);
  return {-covariance, std::sqrt(scatter) / all.pairs};
}

double length_effect_z(std::span<const FirstLags> tracks) {
  FirstLags all;
  double logarithms = 0;
  for (const FirstLags& track : tracks) {
    all += track;
    logarithms += track.steps * std::log1p(track.steps);
  }
  double score = 0;
  double variance = 0;
  for (const FirstLags& track : tracks) {
    const double longer = std::log1p(track.steps) - logarithms / all.steps;
    const double term = longer * (track.squares - track.steps * all.squares / all.steps);
    score += term;
    variance += square(term);
  }
  return variance > 0 ? std::abs(score) / std::sqrt(variance) : 0;
}

}  // namespace monorun
