#include "estimate/scales/level.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "estimate/scales/linearised.hpp"

namespace monorun {
namespace {

Plateau inner_fit(const Bands& bands, const Rules& rules, const Flat& flat) {
  Plateau inner = flat.widest;
  if (inner.last + 1 < bands.all.size()) inner.last -= std::min(inner.last, rules.retreat);
  if (inner.first > 0) inner.first += rules.retreat;
  if (!flat.is_open)
    inner.first = std::max(inner.first, bands.place_of(std::min(flat.low, flat.high / rules.useful_width)));
  if (inner.last < inner.first + static_cast<std::size_t>(inner.terms()) + 2) inner = flat.widest;
  return fit_plateau(bands.all, inner).value_or(flat.widest);
}

}  // namespace

void measure_level(const Bands& bands, const Rules& rules, Flat& flat) {
  const Plateau& inner = flat.inner = inner_fit(bands, rules, flat);
  const Linearised near(bands.all, inner);
  const Projection terms = near.terms(inner, flat.measured_terms());
  const bool is_sparing =
      bands.is_pool && !bands.has_short_tracks && flat.is_open && inner.flanks[fine].terms > 0;
  double correction = (is_sparing ? rules.spare_term_share : 1) * terms.solve(near.residuals())[0];
  double variance = terms.variance_of_first();
  if (inner.law == Law::memory) {
    // Bayes' rule, where the spare terms are known so badly that they could move the level without bound.
    // White noise may be of any size, so its term is always free.
    const std::array needed{std::max(1, inner.flanks[fine].terms), inner.flanks[coarse].terms};
    const Projection bare = near.terms(inner, needed);
    const double sure = bare.solve(near.residuals())[0];
    const double spare = variance - bare.variance_of_first();
    const double trust = 1 / (1 + std::max(0.0, spare) / square(rules.spare_term_size * inner.level));
    correction = sure + trust * (correction - sure);
    variance -= (1 - trust) * spare;
    // Sampling shows a memory of the rate r with sinh(r) / r of its true strength.
    const auto [count, amplitude, pole] = inner.flanks[coarse];
    if (const double rate = rate_of(pole); rate > 1e-4)
      correction += amplitude / pole * (1 - rate / std::sinh(rate));
  }
  flat.level = inner.level + correction;
  flat.error = std::sqrt(variance);
}

WhiteNoise white_noise_of(const Bands& bands, const Flat& flat) {
  const Plateau& fit = flat.inner;
  if (fit.law == Law::fluid || fit.flanks[fine].terms != 1 || fit.last + 1 < bands.all.size()) return {};
  const Linearised near(bands.all, fit);
  Projection terms(near.window().size());
  terms.add(near.flank_column(fit, fine, 1));
  terms.add(near.column([](const Band&) { return 1.0; }));
  for (int term = 1; term <= flat.measured_terms()[coarse]; ++term)
    terms.add(near.flank_column(fit, coarse, term));
  return {fit.flanks[fine].amplitude + terms.solve(near.residuals())[0],
          std::sqrt(terms.variance_of_first())};
}

}  // namespace monorun
