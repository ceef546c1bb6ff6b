#include "fiber/step.hpp"
#include "random/normals.hpp"
#include "support/fibers.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(fiber_integrator)

// The schemes as docs/method.md writes them, with the C library's sine and cosine.
struct PlainIntegrator {
  Sampling sampling;
  Parameters p;
  double x = 0, y = 0, alpha = 0, kappa = 0;

  [[nodiscard]] double drift(double at1, double at2) const {
    return at1 / square(p.sigma1) * std::sin(alpha) - at2 / square(p.sigma2) * std::cos(alpha);
  }

  void move(double time) {
    x += (std::cos(alpha) + p.v) * time;
    y += std::sin(alpha) * time;
  }

  void euler(double h, double z) {
    if (sampling.model == LayDown::smooth)
      kappa += -kappa * h / p.correlation_time() + p.A / p.R / p.epsilon * std::sqrt(h) * z;
    alpha += drift(x, y) * h +
             (sampling.model == LayDown::smooth ? kappa / p.epsilon * h : p.A * std::sqrt(h) * z);
    move(h);
  }

  // The joint law of an Ornstein-Uhlenbeck process and its integral (Gillespie 1996).
  void exponential(double h, double z1, double z2, double z3) {
    const long double tau = p.correlation_time();
    const long double c = square(p.A / p.R / p.epsilon);
    const long double mu = std::exp(-h / tau);
    const long double spread = std::sqrt(c * tau / 2 * (1 - mu * mu));
    const long double shared = c * tau * tau / 2 * (1 - mu) * (1 - mu) / spread;
    const long double variance = c * tau * tau * tau * (h / tau - 2 * (1 - mu) + (1 - mu * mu) / 2);
    const long double integral =
        kappa * tau * (1 - mu) + shared * z1 + std::sqrt(variance - shared * shared) * z2;
    const long double change = kappa * (mu - 1) + spread * z1;
    const long double a = h / tau / 2;
    const long double excess = a / std::tanh(a) - 1;
    const auto sway = static_cast<double>(
        (std::sqrt(2 * c * std::pow(tau, 5) * a * (a * a / 3 - excess)) * z3 - tau * tau * excess * change) /
        p.epsilon);
    kappa += static_cast<double>(change);
    move(h / 2);
    const double turn = drift(x, y) * h + static_cast<double>(integral) / p.epsilon;
    x -= sway * std::sin(alpha);
    y += sway * std::cos(alpha);
    alpha += turn;
    move(h / 2);
  }

  OwnedPath run() {
    const std::size_t substeps = sampling.substeps.value_or(0);
    const double h = sampling.dt / static_cast<double>(substeps);
    const bool is_exact = sampling.model == LayDown::smooth && sampling.scheme == FiberScheme::exponential;
    std::vector<float> z(divide_up(3 * substeps * sampling.samples, 32) * 32);
    draw_along(stream_of(1, p, 0), 0, z);
    OwnedPath path(sampling.samples + 1);
    for (std::size_t step = 0; step < substeps * sampling.samples; ++step) {
      is_exact ? exponential(h, z[3 * step], z[3 * step + 1], z[3 * step + 2]) : euler(h, z[step]);
      path.xi1[step / substeps + 1] = x;
      path.xi2[step / substeps + 1] = y;
      path.alpha[step / substeps + 1] = alpha;
    }
    return path;
  }
};

struct Case {
  Sampling sampling;
  Parameters point;
  Rotation rotation;
};

std::vector<Case> cases() {
  const Parameters paper{5, 0.4, 0.02, 1, 0.5, 2};
  return {
      {{LayDown::smooth, FiberScheme::euler, 5e-4, 300, 250}, paper, Rotation::quadratic},
      {{LayDown::smooth, FiberScheme::euler, 5e-4, 300, 7}, paper, Rotation::octic},
      {{LayDown::smooth, FiberScheme::exponential, 5e-4, 300, 8}, paper, Rotation::octic},
      {{LayDown::smooth, FiberScheme::exponential, 5e-4, 300, 8},
       {0.05, 0.1, 0.05, 1, 1, 1},
       Rotation::quadratic},
      {{LayDown::smooth, FiberScheme::exponential, 1e-3, 300, 3}, {30, 0.1, 1e-4, 1, 1, 5}, Rotation::direct},
      {{LayDown::basic, FiberScheme::euler, 1e-3, 300, 3},
       {1, 0.1, missing, 2, 0.5, missing},
       Rotation::octic},
      {{LayDown::basic, FiberScheme::exponential, 1e-3, 300, 1},
       {1e5, 0, missing, 1, 1, missing},
       Rotation::direct}};
}

BOOST_AUTO_TEST_CASE(equals_the_plain_scalar_schemes) {
  for (const Case& test : cases()) {
    BOOST_TEST((make_step(test.sampling, test.point).kernel.rotation == test.rotation));
    const auto path =
        alike_on_each_target([&] { return simulate_point(test.sampling, test.point, 1)[0].joined(); });
    // The tangent errs by under 1e-8 within a sample, and acts for a time of 0.3. The largest angle, 1e5, is
    // rounded 300 times by 1e-11.
    BOOST_TEST(largest_difference(path, PlainIntegrator{test.sampling, test.point}.run().joined()) < 1e-8,
               "A = " << test.point.A);
  }
}

BOOST_AUTO_TEST_CASE(a_path_is_the_same_in_any_batch) {
  for (const Case& test : cases()) {
    for (const std::uint32_t size : {2, 5, 9, 16}) {
      const auto last = alike_on_each_target(
          [&] { return simulate_point(test.sampling, test.point, size).back().joined(); });
      BOOST_TEST(same_bits(last, simulate_point(test.sampling, test.point, 1, size - 1)[0].joined()));
    }
  }
}

BOOST_AUTO_TEST_CASE(neighbours_with_other_burn_ins_change_nothing) {
  const Sampling sampling{LayDown::smooth, FiberScheme::exponential, 5e-3, 200, 9, std::nullopt};
  const std::array<Parameters, 2> points{{{1, 0.1, 0.02, 1, 1, 1}, {2, 0.3, 0.01, 0.7, 1, 1}}};
  std::vector<OwnedPath> paths(2, OwnedPath(201));
  std::vector<PathOrder> orders;
  for (const std::size_t i : {0, 1})
    orders.push_back({points[i], stream_of(1, points[i], 0), {paths[i].xi1, paths[i].xi2, paths[i].alpha}});
  simulate(sampling, orders, [] { return true; });
  for (const std::size_t i : {0, 1}) {
    BOOST_TEST(paths[i].xi1[0] != 0);
    BOOST_TEST(same_bits(paths[i].joined(), simulate_point(sampling, points[i], 1)[0].joined()));
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
