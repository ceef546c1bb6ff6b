#include "slices/curve_fit.hpp"

#include <random>

#include "slices/symbols.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(slices)

BOOST_AUTO_TEST_CASE(an_exponent_is_unbiased_and_its_error_is_not_too_small) {
  std::mt19937_64 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  std::normal_distribution normal;
  const std::vector x{1.0, 2.0, 4.0, 8.0, 16.0, 32.0};
  constexpr double trials = 2000;
  for (const double freedom : {3, 30}) {
    Moments scores;
    for (int trial = 0; trial < trials; ++trial) {
      std::vector<Average> y;
      for (const double at : x) {
        const double truth = 3 * std::pow(at, 1.5);
        const double error = truth * 0.002 * std::sqrt(at);
        y.push_back({.mean = truth + error * normal(random), .error = error, .freedom = freedom});
      }
      const CurveFit fit = fit_curve(FitLaw::power, x, y);
      scores.add((fit.slope - 1.5) / fit.slope_error);
    }
    // The error is the greater of two, so a score's spread is under 1. Its mean has the error 1 /
    // sqrt(trials).
    BOOST_TEST(std::abs(scores.mean()) < 4.5 / std::sqrt(trials));
    BOOST_TEST(scores.sd() < 1);
    BOOST_TEST(scores.sd() > 0.7);  // chi-squared with 4 degrees of freedom gives about 0.9
  }
}

BOOST_AUTO_TEST_CASE(a_wrong_law_shows_in_the_error_and_the_misfit) {
  const std::vector x{-1.0, 0.0, 1.0, 2.0};
  std::vector<Average> y;
  y.reserve(x.size());
  for (const double at : x) y.push_back({.mean = at * at, .error = 1e-3, .freedom = 20});
  const CurveFit fit = fit_curve(FitLaw::line, x, y);
  // The residuals are all 1 in size, and x has the sum of squares 5.
  BOOST_TEST(std::abs(fit.slope - 1) < 1e-12);
  BOOST_TEST(std::abs(fit.slope_error - std::sqrt(2.0 / 5)) < 1e-12);
  BOOST_TEST(fit.misfit > 1e6);
  BOOST_TEST(fit_curve(FitLaw::power, x, y).points == 2U);
}

BOOST_AUTO_TEST_CASE(expressions_keep_their_meaning_as_symbols) {
  BOOST_TEST(symbols_of("k_star * dt") == R"(k^{*}\,\Delta)");
  BOOST_TEST(symbols_of("a / (b * c)") == R"(a/(b\,c))");
  BOOST_TEST(symbols_of("a - (b - c)") == "a - (b - c)");
  BOOST_TEST(symbols_of("(epsilon + 1)^2") == R"({(\varepsilon + 1)}^{2})");
  BOOST_TEST(symbols_of("wait_time") == R"(\mathrm{wait\_time})");
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
