#include "estimate/runs/runs.hpp"
#include "base/least_squares.hpp"
#include "support/awkward_series.hpp"
#include "support/plain_runs.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(estimate_runs)

BOOST_AUTO_TEST_CASE(equal_the_listed_runs) {
  std::mt19937_64 engine(1);
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const auto x = awkward_series(3 + engine() % 3000, seed);
    const std::size_t k =
        1 + engine() % std::min<std::size_t>(k_max_allowed(x.size()), seed % 3 == 0 ? 8 : 200);
    const Ties ties = engine() % 2 == 0 ? Ties::skip : Ties::strict;
    const PlainRuns plain(x, k, ties);
    std::vector<double> expected(histogram_bins);
    for (const double length : plain.lengths)
      ++expected[std::min(static_cast<std::size_t>(length), histogram_bins) - 1];
    expected.insert(expected.end(), {plain.counted, dot(plain.lengths, plain.lengths),
                                     dot(plain.rises, plain.rises), plain.measured});
    const auto found = alike_on_each_target([&] {
      const Runs runs = measure_runs(x, k, ties);
      std::vector<double> values(runs.histogram.begin(), runs.histogram.end());
      values.insert(values.end(), {runs.lengths, runs.squared_lengths, runs.squared_rises, runs.increments});
      return values;
    });
    // Up to 3000 positive terms, summed in another order.
    BOOST_TEST(largest_difference(found, expected, true) < 3000 * 2.3e-16, "seed " << seed);
  }
}

BOOST_AUTO_TEST_CASE(those_of_all_lags_equal_those_of_each) {
  std::mt19937_64 engine(2);
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    // Some span several stretches, and some several groups of lags.
    const auto x = awkward_series(3 + engine() % (seed % 3 == 0 ? 40000 : 3000), seed);
    const std::size_t k_max = 1 + engine() % std::min<std::size_t>(x.size() - 1, seed % 3 == 1 ? 700 : 140);
    const Ties ties = engine() % 2 == 0 ? Ties::skip : Ties::strict;
    std::vector<Runs> each;
    for (std::size_t k = 1; k <= k_max; ++k) each.push_back(measure_runs(x, k, ties));
    for (const Indicator which : {Indicator::remaining, Indicator::variance, Indicator::frequency}) {
      const auto indicators = [&](const std::vector<Runs>& by_lag) {
        std::vector<double> values(by_lag.size());
        std::ranges::transform(by_lag, values.begin(),
                               [&](const Runs& runs) { return runs.indicator(which); });
        return values;
      };
      const auto found = alike_on_each_target([&] { return indicators(runs_by_lag(x, k_max, ties, which)); });
      BOOST_TEST(same_bits(found, indicators(each)), "seed " << seed);
    }
  }
}

BOOST_AUTO_TEST_CASE(runs_too_long_for_narrow_lanes_keep_their_length) {
  std::vector<double> x = random_walk(150000, 4);
  for (std::size_t n = 5000; n < 140000; ++n) x[n] = x[n - 1] + 0.5;
  for (const Indicator which : {Indicator::remaining, Indicator::variance, Indicator::frequency}) {
    std::vector<double> expected;
    for (std::size_t k = 1; k <= 10; ++k) expected.push_back(measure_runs(x, k, Ties::skip).indicator(which));
    const auto found = alike_on_each_target([&] {
      std::vector<double> values;
      for (const Runs& runs : runs_by_lag(x, 10, Ties::skip, which)) values.push_back(runs.indicator(which));
      return values;
    });
    BOOST_TEST(same_bits(found, expected));
  }
  const PlainRuns plain(x, 3, Ties::skip);
  BOOST_TEST(measure_runs(x, 3, Ties::skip).squared_lengths == dot(plain.lengths, plain.lengths));
}

BOOST_AUTO_TEST_CASE(indicators_reach_their_limits_for_brownian_motion) {
  std::array<std::vector<double>, 5> values;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const Runs runs = measure_runs(random_walk(100000, seed), 3, Ties::skip);
    for (const Indicator which : {Indicator::mean, Indicator::remaining, Indicator::variance}) {
      values[static_cast<std::size_t>(which)].push_back(runs.indicator(which));
    }
    values[3].push_back(runs.histogram[2] / runs.count);
    values[4].push_back(runs.extrema_estimate(3));
    // The shares' errors sum to 2.2 / sqrt(runs) on average, or less than twice that as the subseries
    // overlap.
    BOOST_TEST(runs.indicator(Indicator::frequency) < z_limit * 2.2 / std::sqrt(runs.count));
  }
  const std::array limits{2.0, 2.0, 2.0, 0.125, 1.0};
  for (std::size_t i = 0; i < limits.size(); ++i)
    BOOST_TEST(z_score(values[i], limits[i]) < z_limit, "statistic " << i);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
