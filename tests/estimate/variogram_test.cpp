#include "estimate/variogram.hpp"
#include "support/awkward_series.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(estimate_variogram)

BOOST_AUTO_TEST_CASE(equals_the_mean_squared_detrended_increment) {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const auto x = awkward_series(500 + 997 * seed, seed);
    const bool has_gaps = std::ranges::any_of(x, [](double value) { return std::isnan(value); });
    const Variogram variogram = measure_variogram(x, 100, has_gaps);
    std::vector<double> expected;
    for (const Rung& rung : variogram.rungs) {
      double sum = 0;
      double count = 0;
      for (std::size_t n = 0; n + rung.k < x.size(); ++n) {
        const double d = x[n + rung.k] - x[n] - static_cast<double>(rung.k) * variogram.trend;
        sum += std::isnan(d) ? 0 : d * d;
        count += std::isnan(d) ? 0 : 1;
      }
      expected.push_back(sum / count);
    }
    const auto found = alike_on_each_target([&] {
      std::vector<double> V;
      for (const Rung& rung : measure_variogram(x, 100, has_gaps).rungs) V.push_back(rung.V);
      return V;
    });
    BOOST_TEST(found.size() > 10U);
    BOOST_TEST(largest_difference(found, expected, true) < 30000 * 2.3e-16,
               "seed " << seed);  // a rounding a term
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
