#include "estimate/curves.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/numbers.hpp"
#include "estimate/extremes.hpp"
#include "estimate/squares.hpp"
#include "estimate/turns.hpp"

namespace monorun {
namespace {

std::optional<Bits> mark_present(std::span<const double> x) {
  if (!extremes_of(x).has_gaps) return std::nullopt;
  Bits present = make_bits(x.size());
  for (std::size_t n = 0; n < x.size(); ++n)
    present[n / 64] |= std::uint64_t{std::isnan(x[n]) ? 0U : 1U} << (n % 64);
  return present;
}

// Each subseries has a first run, and each turn starts another. Whether a run goes on across a gap is
// unknown, so there it is taken to turn as often as elsewhere.
double mean_run_length(const Turns& counts, std::size_t k) {
  const auto counted = static_cast<double>(counts.counted);
  const auto starts = counted - static_cast<double>(counts.pairs);
  const double first_runs = std::min(starts, static_cast<double>(k));
  const double per_pair =
      starts == first_runs ? 1 : (counted - first_runs) / static_cast<double>(counts.pairs);
  return counted / (first_runs + static_cast<double>(counts.turns) * per_pair);
}

// L is 1 / p for the share p of turns. Neighbouring subseries overlap, which inflates the binomial variance
// of p; the factor is a fit to simulated Brownian motion, good to 2%.
double standard_error(double L, const Turns& counts, double k) {
  const double overlap = 0.4 * k + 0.32 + 0.28 / k;
  return counts.pairs == 0 ? missing : L * std::sqrt((L - 1) * overlap / static_cast<double>(counts.pairs));
}

}  // namespace

Curves compute_curves(std::span<const double> x, double dt, std::size_t k_max, Ties ties) {
  const std::optional<Bits> present = mark_present(x);
  const std::vector<double> squares = quadratic_variations(x, k_max, present.has_value());
  const SignFinder finder(x, k_max);
  std::vector<Signs> group(std::min(lags_at_once, k_max), Signs(x.size()));
  Curves curves;
  for (std::size_t k = 1; k <= k_max;) {
    const std::span lags = std::span(group).first(std::min(group.size(), k_max + 1 - k));
    finder.find(k, lags);
    for (const Signs& signs : lags) {
      const Turns counts = count_turns(signs, present ? &*present : nullptr, x.size(), k, ties);
      const auto lag = static_cast<double>(k);
      curves.L.push_back(mean_run_length(counts, k));
      curves.L_se.push_back(standard_error(curves.L.back(), counts, lag));
      curves.A_hat.push_back(std::sqrt(squares[k - 1] / (lag * static_cast<double>(counts.measured))) /
                             std::sqrt(dt));
      curves.tie_share.push_back(static_cast<double>(counts.ties) / static_cast<double>(counts.measured));
      ++k;
    }
  }
  return curves;
}

}  // namespace monorun
