#include "estimate/runs/curves.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "estimate/kernels/squares.hpp"

namespace monorun {
namespace {

// Step 1: L(k) = (N + 1 - k) / M(k).
// Each subseries has a first run, and each turn starts another. Whether a run goes on across a gap, or past
// the end of a track, is unknown, so there it is taken to turn as often as elsewhere.
double mean_run_length(const Turns& counts, std::size_t k) {
  const auto counted = static_cast<double>(counts.counted);
  const auto starts = counted - static_cast<double>(counts.pairs);
  const double first_runs = std::min(starts, static_cast<double>(k));
  const double per_pair =
      starts == first_runs ? 1 : (counted - first_runs) / static_cast<double>(counts.pairs);
  return counted / (first_runs + static_cast<double>(counts.turns) * per_pair);
}

// L is 1 / p for the share p of turns. Neighbouring subseries overlap, which inflates the binomial variance
// of p. tests/validation/fit_constants.py fits the factor to simulated Brownian motion.
double standard_error(double L, const Turns& counts, double k) {
  const double overlap = 0.4 * k + 0.32 + 0.28 / k;
  return counts.pairs == 0 ? missing : L * std::sqrt((L - 1) * overlap / static_cast<double>(counts.pairs));
}

// Step 4: A_hat(k)^2 is the sum of the squared increments, over k dt (N + 1 - k).
double quadratic_variation_estimate(double squares, const Turns& counts, double k, double dt) {
  return std::sqrt(squares / (k * static_cast<double>(counts.measured))) / std::sqrt(dt);
}

void add_turns(std::span<const Turns> own, std::vector<Turns>& sums) {
  sums.resize(std::max(sums.size(), own.size()));
  for (std::size_t i = 0; i < own.size(); ++i) {
    for (const auto count : {&Turns::measured, &Turns::counted, &Turns::pairs, &Turns::turns})
      sums[i].*count += own[i].*count;
  }
}

}  // namespace

void CurveTerms::add(std::span<const double> x, std::size_t k_max, Ties ties, Gaps known_gaps) {
  if (x.size() < 2) return;
  lags.push_back(std::min(k_max, x.size() - 1));
  const std::vector<Turns> own = count_turns(x, lags.back(), ties);
  add_turns(std::span(own).first(lags.back()), turns);
  const std::vector<double> by_lag =
      quadratic_variations(x, lags.back(), x.size() - 1 - own[0].measured, known_gaps);
  std::copy_n(by_lag.begin(), lags.back(), std::back_inserter(squares));
}

void CurveSums::add(std::span<const double> x, Ties ties, Gaps known_gaps) {
  CurveTerms terms;
  terms.add(x, k_max(), ties, known_gaps);
  add(terms);
}

void CurveSums::add(const CurveTerms& terms) {
  add_turns(terms.turns, turns_);
  auto square = terms.squares.begin();
  for (const std::size_t lags : terms.lags) {
    for (std::size_t i = 0; i < lags; ++i) squares_[i] += *square++;
  }
}

Curves CurveSums::finish(double dt) const {
  Curves curves;
  for (std::size_t k = 1; k <= turns_.size(); ++k) {
    const Turns& counts = turns_[k - 1];
    const auto lag = static_cast<double>(k);
    curves.L.push_back(mean_run_length(counts, k));
    curves.L_se.push_back(standard_error(curves.L.back(), counts, lag));
    curves.A_hat.push_back(quadratic_variation_estimate(squares_[k - 1], counts, lag, dt));
  }
  return curves;
}

Curves compute_curves(std::span<const double> x, double dt, std::size_t k_max, Ties ties, Gaps known_gaps) {
  CurveSums sums(k_max);
  sums.add(x, ties, known_gaps);
  return sums.finish(dt);
}

}  // namespace monorun
