#include "estimate/scales/power_law.hpp"

#include <cmath>

#include "base/numbers.hpp"
#include "estimate/scales/misfit.hpp"

namespace monorun {
namespace {

// spectrum = c x^((1 - p) / 2) + a x, where the last term is white noise or blur.
struct PowerLaw {
  double p = 1, error = 0;
  double deviance = 0;

  static constexpr int terms = 3;
};

struct Terms {
  double exponent = 0, log_size = 0, noise = 0;

  [[nodiscard]] double law(double x) const { return std::exp(log_size + exponent * std::log(x)); }
  [[nodiscard]] double deviance(std::span<const Band> window) const {
    double sum = 0;
    for (const Band& band : window) sum += deviance_of(band, law(band.x) + noise * band.x);
    return sum;
  }
};

// A line through the logarithms of the bands, all weighted alike.
Terms first_guess(std::span<const Band> window) {
  Column ones;
  Column logs;
  Column values;
  for (std::size_t i = 0; i < window.size(); ++i) {
    ones[i] = 1;
    logs[i] = std::log(window[i].x);
    values[i] = std::log(window[i].power);
  }
  Projection line(window.size());
  line.add(logs);
  line.add(ones);
  const auto solution = line.solve(values);
  return {solution[0], solution[1]};
}

PowerLaw fit_power_law(std::span<const Band> window) {
  // In units of the first band, so that the unit of the values changes no bit.
  std::vector<Band> scaled(window.begin(), window.end());
  for (Band& band : scaled) band.power /= window[0].power;
  Terms terms = first_guess(scaled);
  PowerLaw result{1, infinity, terms.deviance(scaled)};
  for (int pass = 0; pass < 20 && std::isfinite(result.deviance); ++pass) {
    const Linearised near(scaled,
                          [&](std::size_t i) { return terms.law(scaled[i].x) + terms.noise * scaled[i].x; });
    Projection slopes(scaled.size());
    slopes.add(near.column([&](const Band& band) { return terms.law(band.x) * std::log(band.x); }));
    slopes.add(near.column([&](const Band& band) { return terms.law(band.x); }));
    slopes.add(near.column([](const Band& band) { return band.x; }));
    const auto step = slopes.solve(near.residuals());
    result.error = 2 * std::sqrt(slopes.variance_of_first());
    const double before = result.deviance;
    for (double share = 1; share > 0.01 && result.deviance == before; share /= 3) {
      const Terms trial{terms.exponent + share * step[0], terms.log_size + share * step[1],
                        terms.noise + share * step[2]};
      if (const double deviance = trial.deviance(scaled); deviance < before) {
        terms = trial;
        result.deviance = deviance;
      }
    }
    result.p = 1 - 2 * terms.exponent;
    if (before - result.deviance < 0.01) break;
  }
  return result;
}

// Of a plateau with both flanks over the whole window.
double least_deviance(std::span<const Band> window) {
  double least = infinity;
  for (std::size_t middle = bands_an_octave; middle < window.size(); middle += bands_an_octave) {
    std::optional fit = fit_with_terms(window, {0, window.size() - 1, window[middle].x}, fine, 2);
    if (fit) fit = fit_with_terms(window, *fit, coarse, 2);
    if (fit) least = std::min(least, fit->deviance);
  }
  return least;
}

}  // namespace

double anomaly_z(std::span<const Band> bands, const Rules& rules) {
  // Near the highest frequency, sampling bends any power law.
  while (bands.size() > 2 * bands_an_octave && bands.back().high > pi / 3)
    bands = bands.first(bands.size() - 1);
  const PowerLaw law = fit_power_law(bands);
  const double z = std::abs(law.p - 1) / law.error;
  const bool is_shown = z > rules.misfit_z && std::abs(law.p - 1) > rules.anomaly &&
                        deviance_z(bands, law.deviance, PowerLaw::terms) < rules.misfit_z;
  return is_shown && law.deviance < least_deviance(bands) ? z : 0;
}

}  // namespace monorun
