#include "fiber/model.hpp"

#include <algorithm>
#include <cmath>

namespace monorun {

double automatic_substeps(const Sampling& sampling, const Parameters& p) {
  // The stationary variance of xi errs by about A^2 h / 4, and the drift turns the fiber by about h / sigma.
  double step = std::min(0.01 / square(p.A), 0.01 * std::min(p.sigma1, p.sigma2));
  if (sampling.model == LayDown::basic) {
    // With one substep a secant has exactly the simulated angle, so the basic model shows its own A at k = 1.
    step *= 5;
  } else if (sampling.scheme == FiberScheme::euler) {
    step = std::min(step, p.correlation_time() / 100);
  }
  // Powers of two let neighbouring points share a batch.
  double substeps = 1;
  while (substeps * step < sampling.dt) substeps *= 2;
  return substeps;
}

double substeps_of(const Sampling& sampling, const Parameters& parameters) {
  return sampling.substeps ? static_cast<double>(*sampling.substeps)
                           : automatic_substeps(sampling, parameters);
}

double burn_in_samples(const Sampling& sampling, const Parameters& p) {
  if (sampling.burn_in) return std::round(*sampling.burn_in / sampling.dt);
  // xi relaxes in A^2 sigma^2 where noise rules, and in 2 / A^2 where it is weak; the curvature in epsilon^2
  // R.
  const double relaxation = square(p.A * std::max(p.sigma1, p.sigma2)) + 2 / square(p.A) +
                            (sampling.model == LayDown::smooth ? p.correlation_time() : 0);
  return std::ceil(8 * relaxation / sampling.dt);
}

Stream stream_of(std::uint64_t seed, const Parameters& parameters, std::uint32_t replicate) {
  auto values = parameters.values();
  for (double& value : values) value = std::isnan(value) ? -1 : value;  // NaN has many bit patterns
  const Stream unturned = make_stream(seed, values, replicate);
  return parameters.phi == 0 ? unturned : make_stream(unturned.key, std::array{parameters.phi}, replicate);
}

}  // namespace monorun
