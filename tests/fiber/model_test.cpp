#include "estimate/estimate.hpp"
#include "fiber/angles.hpp"
#include "fiber/step.hpp"
#include "support/fibers.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(fiber_model)

template <class Statistic>
double z_over(const std::vector<OwnedPath>& paths, double expected, Statistic statistic) {
  std::vector<double> values(paths.size());
  std::ranges::transform(paths, values.begin(), statistic);
  return z_score(values, expected);
}

BOOST_AUTO_TEST_CASE(the_basic_model_is_a_diffusion_at_k_1) {
  // The drift adds a share of about dt / A^2 = 4e-6 to each statistic, against standard errors of 3e-4.
  const Sampling sampling{LayDown::basic, FiberScheme::euler, 1e-4, 50000, std::nullopt};
  const auto paths = simulate_point(sampling, {5, 0.1, missing, 1, 1, missing}, 96);
  const auto angles_of = [](const OwnedPath& path) {
    std::vector<double> angles(50000);
    reconstruct_angles(path.xi1, path.xi2, 0.1 * 1e-4, angles);
    return angles;
  };
  BOOST_TEST(z_over(paths, 2, [&](const auto& path) {
               return compute_curves(angles_of(path), 1e-4, 1, Ties::skip).L[0];
             }) < z_limit);
  BOOST_TEST(z_over(paths, 5, [&](const auto& path) {
               return compute_curves(angles_of(path), 1e-4, 1, Ties::skip).A_hat[0];
             }) < z_limit);
  for (const int length : {1, 2, 3, 6}) {
    BOOST_TEST(z_over(paths, std::ldexp(1, -length), [&](const auto& path) {
                 const Runs runs = measure_runs(angles_of(path), 1, Ties::skip);
                 return runs.histogram[length - 1] / runs.count;
               }) < z_limit);
  }
}

BOOST_AUTO_TEST_CASE(after_the_burn_in_xi_has_the_stationary_covariance) {
  // The scheme errs by A^2 h / 4 = 0.1%, against standard errors of 2%.
  const auto paths = simulate_point({LayDown::basic, FiberScheme::euler, 2e-3, 3, 1, std::nullopt},
                                    {1.5, 0, missing, 1, 0.5, missing}, 4800);
  BOOST_TEST(z_over(paths, 1, [](const auto& path) { return square(path.xi1[0]); }) < z_limit);
  BOOST_TEST(z_over(paths, 0.25, [](const auto& path) { return square(path.xi2[0]); }) < z_limit);
  BOOST_TEST(z_over(paths, 0, [](const auto& path) { return path.xi1[0] * path.xi2[0]; }) < z_limit);
}

BOOST_AUTO_TEST_CASE(with_large_A_xi_has_the_mean_of_the_reduced_model) {
  // The mean is A^2 v sigma1^2 = 0.8, up to terms of order v^2 and A^2 h, under 1%. The standard error is 2%.
  const auto paths = simulate_point({LayDown::basic, FiberScheme::euler, 5e-4, 3, 1, std::nullopt},
                                    {8, 0.05, missing, 0.5, 0.5, missing}, 960);
  BOOST_TEST(z_over(paths, 0.8, [](const auto& path) { return path.xi1[0]; }) < z_limit);
  BOOST_TEST(z_over(paths, 0, [](const auto& path) { return path.xi2[0]; }) < z_limit);
}

BOOST_AUTO_TEST_CASE(the_exponential_scheme_is_right_for_any_epsilon_at_one_cost) {
  for (const double epsilon : {1.0, 0.1, 0.02, 1e-3, 1e-4}) {
    // Wide throwing ranges leave the integrated Ornstein-Uhlenbeck process, whose variance is known.
    const Parameters point{2, 0.1, epsilon, 1e6, 1e6, 1.5};
    const Sampling sampling{LayDown::smooth, FiberScheme::exponential, 5e-4, 20000, std::nullopt, 15.0};
    BOOST_TEST(make_step(sampling, point).kernel.substeps == 1U);
    const auto paths = simulate_point(sampling, point, 160);
    for (const std::size_t k : {1, 30}) {
      const double x = static_cast<double>(k) * 5e-4 / point.correlation_time();
      const double z = z_over(paths, 4 * (1 + std::expm1(-x) / x), [&](const auto& path) {
        return square(compute_curves(path.alpha, 5e-4, k, Ties::skip).A_hat.back());
      });
      BOOST_TEST(z < z_limit, "epsilon " << epsilon << ", k " << k);
    }
    // A secant has the angle's mean over its sample.
    const double x = 5e-4 / point.correlation_time();
    const double m = std::expm1(-x);
    const double z =
        z_over(paths, 4 * (2.0 / 3 - 2 / (x * x) + (m * m - 2 * m) / (x * x * x)), [&](const auto& path) {
          std::vector<double> angles(20000);
          reconstruct_angles(path.xi1, path.xi2, 0.1 * 5e-4, angles);
          return square(compute_curves(angles, 5e-4, 1, Ties::skip).A_hat[0]);
        });
    BOOST_TEST(z < z_limit, "epsilon " << epsilon << ", secants");
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
