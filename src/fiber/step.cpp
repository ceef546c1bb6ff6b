#include "fiber/step.hpp"

#include <algorithm>
#include <cmath>

#include "random/normals.hpp"

namespace monorun {
namespace {

// x - 2 tanh(x / 2), whose terms cancel where the step is far below the correlation time.
double bridge_variance(double x) {
  if (x > 0.05) return x - 2 * std::tanh(x / 2);
  const double z = x * x;
  return x * z * (1.0 / 12 - z * (1.0 / 120 - z * (17.0 / 20160 - z * 31.0 / 362880)));
}

// a^2 / 3 - (a coth a - 1), likewise.
double sway_variance(double a) {
  const double z = a * a;
  if (a > 0.1) return z / 3 - (a / std::tanh(a) - 1);
  return z * z * (1.0 / 45 - z * (2.0 / 945 - z * (1.0 / 4725 - z * 2.0 / 93555)));
}

// A generous bound on the drift of the angle: eight throwing ranges past the displacement by the belt.
double largest_drift(const Parameters& p) {
  return 8 / p.sigma1 + 8 / p.sigma2 + square(p.A) * p.v / (1.001 - p.v);
}

}  // namespace

Step make_step(const Sampling& sampling, const Parameters& p) {
  Step step;
  const double substeps = substeps_of(sampling, p);
  step.kernel.substeps = static_cast<std::uint64_t>(substeps);
  step.h = sampling.dt / substeps;
  const double brownian_turn = p.A * std::sqrt(step.h);
  const double x = step.h / p.correlation_time();
  double typical_turn = brownian_turn;
  if (sampling.model == LayDown::basic) {
    step.kick = brownian_turn;
  } else if (sampling.scheme == FiberScheme::euler) {
    // w = kappa h / epsilon
    step.decay = 1 - x;
    step.kick = brownian_turn * x;
    typical_turn *= std::sqrt(x / (2 - x));
  } else {
    // w = kappa epsilon R solves dw = -w dt / tau + A dW, and the turn is the integral of w / tau.
    const double scale = p.A * std::sqrt(p.correlation_time());
    step.kernel.exact_curvature = true;
    step.lead = step.h / 2;
    step.decay = std::exp(-x);
    step.kick = scale * std::sqrt(-std::expm1(-2 * x) / 2);
    step.carry = -std::expm1(-x);
    step.shared = square(scale * step.carry) / (2 * step.kick);
    step.own = scale * std::sqrt(bridge_variance(x));
    step.bend = -bridge_variance(x) / (2 * x * std::tanh(x / 2));
    step.wobble = scale * std::sqrt(sway_variance(x / 2) / x);
  }
  const double largest_turn = largest_normal * typical_turn + step.h * largest_drift(p);
  step.kernel.is_turned = p.phi != 0;
  if (largest_turn <= 0.75 && !step.kernel.is_turned)
    step.kernel.rotation = largest_turn <= 0.004 ? Rotation::quadratic : Rotation::octic;
  return step;
}

}  // namespace monorun
