#include <numeric>

#include "estimate/estimate.hpp"
#include "support/awkward_series.hpp"
#include "support/families.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(estimate_estimate)

Estimate estimate_of(std::span<const double> x, Indicator indicator = Indicator::mean) {
  return estimate_series(x, 1, {default_k_max(x.size()), Ties::skip, indicator});
}

BOOST_AUTO_TEST_CASE(diffusions_get_their_A_with_an_honest_error) {
  constexpr std::uint32_t count = 100;
  const std::vector<std::pair<const char*, double>> families{
      {"brownian", 0}, {"noisy", 1}, {"rounded", 4},    {"blurred", 2},   {"trend", 2},
      {"gaps", 1},     {"gaps", 50}, {"trapped", 0.05}, {"trapped", 0.2}, {"trapped_blurred", 0.2}};
  for (const auto& [name, parameter] : families) {
    BOOST_TEST_CONTEXT(name << " " << parameter) {
      std::vector<double> errors;
      double squares = 0;
      std::uint32_t ok = 0;
      for (std::uint32_t number = 0; number < count; ++number) {
        const Estimate e = estimate_of(Family(name, parameter, 50000).series(number));
        errors.push_back(e.A_corrected - 1);
        squares += square(errors.back() / e.A_se);
        ok += e.verdict() == Verdict::ok ? 1 : 0;
      }
      BOOST_TEST(z_score(errors, 0) < z_limit);
      // The mean of n squared standard normals has the variance 2 / n.
      BOOST_TEST(std::abs(squares / count - 1) < z_limit * std::sqrt(2.0 / count));
      // A false step shows in under 2% of series; 8 of 100 would happen once in 1,000 times.
      BOOST_TEST(ok > count - 8);
    }
  }
}

BOOST_AUTO_TEST_CASE(other_series_get_no_scale_and_no_number) {
  const std::vector<std::tuple<const char*, double, Cause>> families{
      {"white", 0, Cause::noise},      {"trapped", 5, Cause::noise}, {"sine", 50, Cause::not_diffusive},
      {"sine", 1e4, Cause::smooth},    {"line", 0, Cause::constant}, {"line", 0.1, Cause::constant},
      {"integrated", 0, Cause::smooth}};
  for (const auto& [name, parameter, cause] : families) {
    for (std::uint32_t number = 0; number < 10; ++number) {
      const Estimate e = estimate_of(Family(name, parameter, 30000).series(number));
      BOOST_TEST(name_of(e.cause) == name_of(cause),
                 name << " " << parameter << " gives " << name_of(e.cause));
      for (const double value : {e.A_corrected, e.A_se, e.A_low, e.A_high}) BOOST_TEST(std::isnan(value));
    }
  }
}

BOOST_AUTO_TEST_CASE(anomalous_diffusion_gets_no_scale) {
  for (const double hurst : {0.3, 0.4, 0.7}) {
    // Fractional sums of a walk, to a depth far past k_max, give V = k^(2 hurst).
    std::vector<double> weights{1};
    for (int j = 1; j < 3000; ++j) weights.push_back(weights.back() * (j + hurst - 1.5) / j);
    const auto walk = random_walk(103000, 1);
    std::vector<double> x(100000);
    for (std::size_t n = 0; n < x.size(); ++n)
      x[n] = std::inner_product(weights.rbegin(), weights.rend(), &walk[n], 0.0);
    BOOST_TEST(name_of(estimate_of(x).verdict()) == "no_scale", "Hurst exponent " << hurst);
  }
}

BOOST_AUTO_TEST_CASE(the_unit_of_the_values_does_not_matter) {
  const auto x = Family("noisy", 1, 20000).series(0);
  const Estimate plain = estimate_of(x);
  for (const int exponent : {-1000, -498, -90, 90, 498, 1000}) {
    std::vector<double> scaled = x;
    for (double& value : scaled) value = std::ldexp(value, exponent);
    const Estimate e = estimate_of(scaled);
    BOOST_TEST(e.curves.L == plain.curves.L);
    BOOST_TEST(e.A_corrected == std::ldexp(plain.A_corrected, exponent));
    BOOST_TEST(e.A_se == std::ldexp(plain.A_se, exponent));
  }
}

BOOST_AUTO_TEST_CASE(any_short_series_gets_a_consistent_answer) {
  std::mt19937_64 engine(1);
  for (std::uint64_t seed = 0; seed < 3000; ++seed) {
    auto x = awkward_series(3 + engine() % (seed % 7 == 0 ? 3000 : 200), seed);
    if (seed % 101 == 0) std::ranges::fill(x, missing);
    const Estimate e = estimate_series(
        x, 1, {1 + engine() % k_max_allowed(x.size()), Ties::skip, static_cast<Indicator>(engine() % 4)});
    const bool has_interval =
        e.A_low < e.A_corrected && e.A_corrected < e.A_high && e.A_low > 0 && e.A_high < infinity;
    BOOST_TEST((e.verdict() == Verdict::no_scale ? std::isnan(e.A_corrected) : has_interval),
               "seed " << seed);
  }
}

BOOST_AUTO_TEST_CASE(the_indicator_moves_the_tube_but_not_the_corrected_estimate) {
  const auto x = Family("blurred", 5, 20000).series(0);
  for (const Indicator indicator : {Indicator::remaining, Indicator::variance, Indicator::frequency}) {
    const Estimate e = estimate_of(x, indicator);
    BOOST_TEST(e.indicator[6] == measure_runs(x, 7, Ties::skip).indicator(indicator));
    const auto tube =
        std::span(e.indicator)
            .subspan(static_cast<std::size_t>(e.k_star) - 1, static_cast<std::size_t>(e.l_star));
    BOOST_TEST(e.r_star == largest_difference(tube, std::vector(tube.size(), target_of(indicator))));
    BOOST_TEST(e.A_corrected == estimate_of(x).A_corrected);
  }
}

BOOST_AUTO_TEST_CASE(bad_arguments_are_refused) {
  check_mentions(refusal([] { estimate_series(std::vector{0.0, infinity, 1.0}, 1, {1}); }), "infinite");
  check_mentions(refusal([] { estimate_series(random_walk(100, 1), 0, {1}); }), "dt");
  check_mentions(refusal([] { estimate_series(random_walk(100, 1), 1, {50}); }), "1 to 49");
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
