#include "estimate/scales/misfit.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"

namespace monorun {

std::vector<SpectrumStep> possible_steps(std::span<const Band> bands, const Plateau& plateau,
                                         std::array<int, 2> terms, double lowest) {
  const Linearised near(bands, plateau);
  const std::span window = near.window();
  const Projection fitted = near.terms(plateau, terms);
  Column band_skewness;
  for (std::size_t i = 0; i < window.size(); ++i) band_skewness[i] = std::sqrt(8 / window[i].count);
  std::vector<SpectrumStep> steps;
  for (int octave = -1; std::ldexp(window.back().x, -2 * octave) >= lowest; ++octave) {
    const double corner = std::ldexp(window.back().x, -2 * octave);
    Column shape = near.column([&](const Band& band) { return plateau.level * corner / (band.x + corner); });
    const double lift = 1 - fitted.solve(shape)[0] / plateau.level;
    const double length = fitted.take_out(shape);
    if (length == 0) continue;
    const double z = fitted.dot(shape, near.residuals()) / length;
    double skewness = 0;
    for (std::size_t i = 0; i < window.size(); ++i)
      skewness += band_skewness[i] * square(shape[i]) * shape[i];
    steps.push_back(
        {corner, z / length, 1 / length, normal_equivalent(z, skewness / (square(length) * length)), lift});
  }
  return steps;
}

double deviance_z(std::span<const Band> window, double deviance, int terms) {
  double freedom = -terms;
  for (const Band& band : window) freedom += 1 + 1 / (3 * band.count);  // Bartlett's correction
  if (freedom < 0.5) return 0;
  return normal_equivalent((deviance - freedom) / std::sqrt(2 * freedom), std::sqrt(8 / freedom));
}

double misfit_z(std::span<const Band> bands, const Plateau& plateau) {
  double worst = deviance_z(plateau.window(bands), plateau.deviance, plateau.terms());
  if (worst > 10) return worst;  // spares the rest
  for (const SpectrumStep& step :
       possible_steps(bands, plateau, free_terms(bands, plateau), bands[plateau.first].x))
    worst = std::max(worst, std::abs(step.z));
  return worst;
}

}  // namespace monorun
