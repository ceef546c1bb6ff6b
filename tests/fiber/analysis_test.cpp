#include "fiber/analysis.hpp"
#include "support/fibers.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(fiber_analysis)

// A fiber's angle is a diffusion again at long times, with another A, which a very smooth fiber shows alone.
BOOST_AUTO_TEST_CASE(a_scale_past_the_drift_is_not_the_models_A) {
  const Sampling sampling{.samples = 400000, .substeps = {}, .burn_in = {}};
  for (const auto& [epsilon, cause] : {std::pair(0.02, Cause::diffusive),
                                       std::pair(0.05, Cause::short_window), std::pair(0.2, Cause::smooth)}) {
    int as_expected = 0;
    int with_a_scale = 0;
    for (const OwnedPath& path : simulate_point(sampling, {5, 0.4, epsilon, 1, 1, std::sqrt(5)}, 16)) {
      const Analysis analysis{.k_max = 8, .scale = ScaleChoice::finest};
      const FiberEstimate found =
          estimate_fiber(Digester(sampling.dt, 0.4, {}).digest(path.xi1, path.xi2), path.alpha, analysis);
      as_expected += found.angle.cause == cause ? 1 : 0;
      with_a_scale += estimate_series(path.alpha, sampling.dt, analysis).scales.empty() ? 0 : 1;
      BOOST_TEST((cause != Cause::smooth ||
                  (std::isnan(found.angle.A_corrected) && std::isnan(found.ranges[0].drift))));
    }
    // What holds for 90% of paths fails for half of 16 once in 16,000 times.
    BOOST_TEST((as_expected > 8 && with_a_scale > 8), "epsilon " << epsilon << ": " << as_expected);
  }
}

BOOST_AUTO_TEST_CASE(a_fiber_that_circles_has_no_scale) {
  const Sampling sampling{.dt = 5e-3, .samples = 200000, .substeps = {}, .burn_in = {}};
  int with_a_scale = 0;
  for (const OwnedPath& path : simulate_point(sampling, {1.5, 0.1, 1, 1, 1, std::sqrt(1.5)}, 8)) {
    const Analysis analysis{.k_max = 8, .scale = ScaleChoice::finest};
    with_a_scale += estimate_series(path.alpha, sampling.dt, analysis).scales.empty() ? 0 : 1;
    BOOST_TEST(estimate_fiber(Digester(sampling.dt, 0.1, {}).digest(path.xi1, path.xi2), path.alpha, analysis)
                   .angle.scales.empty());
  }
  BOOST_TEST(with_a_scale > 0);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
