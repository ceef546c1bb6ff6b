#include "estimate/turns.hpp"
#include "estimate/order.hpp"
#include "estimate/turn_sweep.hpp"
#include "support/awkward_series.hpp"
#include "support/plain_runs.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(estimate_turns)

// Both ways of counting, whichever count_turns would choose, at every `step`-th lag from the largest down.
void check_turns(std::span<const double> x, std::size_t k_max, Ties ties, std::size_t step = 1) {
  std::vector<double> expected;
  for (std::size_t less = 0; less < k_max; less += step) {
    const PlainRuns plain(x, k_max - less, ties);
    expected.insert(expected.end(), {plain.measured, plain.counted, plain.pairs, plain.turns});
  }
  for (const auto count : {sweep_turns, walk_turns}) {
    const auto found = alike_on_each_target([&] {
      const std::vector<Turns> by_lag = count(x, k_max, ties);
      std::vector<double> values;
      for (std::size_t less = 0; less < k_max; less += step) {
        const Turns& t = by_lag.at(k_max - less - 1);
        for (const std::size_t value : {t.measured, t.counted, t.pairs, t.turns})
          values.push_back(static_cast<double>(value));
      }
      return values;
    });
    BOOST_TEST(same_bits(found, expected), (count == sweep_turns ? "sweep" : "walk"));
  }
}

BOOST_AUTO_TEST_CASE(both_ways_equal_the_definition) {
  std::mt19937_64 engine(3);
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    const std::size_t values = 2 + engine() % (seed < 130 ? 1200 : 32000);
    const std::size_t k_max = 1 + engine() % std::min<std::size_t>(values - 1, seed < 130 ? 1100 : 300);
    BOOST_TEST_CONTEXT("seed " << seed << ", " << values << " values, k_max " << k_max) {
      check_turns(awkward_series(values, seed), k_max, engine() % 2 == 0 ? Ties::skip : Ties::strict,
                  seed < 130 ? 1 : 7);
    }
  }
}

BOOST_AUTO_TEST_CASE(lags_past_the_narrow_lanes) {
  for (const std::uint64_t seed : {0, 2, 3, 8})
    check_turns(awkward_series(42000, seed), 2200, Ties::skip, 61);
}

// Rows of one, two and more vectors. The last three lengths leave little between the whole sweeps and the
// end.
BOOST_AUTO_TEST_CASE(a_series_of_several_sweeps) {
  for (const auto& [values, k_max] : {std::pair<std::size_t, std::size_t>{70000, 101},
                                      {80000, 1100},
                                      {2 * 28672 + 803, 400},
                                      {2 * 28672 + 1026, 511},
                                      {2 * 28672 + 1404, 700}}) {
    BOOST_TEST_CONTEXT(values << " values, k_max " << k_max) {
      check_turns(random_walk(values, k_max), k_max, Ties::skip, 33);
      check_turns(awkward_series(values, k_max), k_max, Ties::skip, 33);
    }
  }
}

// The walk takes a rounded value's level for its rank. Here a late value leaves the grid by the last bit.
BOOST_AUTO_TEST_CASE(rounded_values_and_one_that_is_not) {
  for (const double unit : {1e-320, 0.1, 3.0, 1e300}) {
    std::vector<double> x = random_walk(30000, 5);
    for (double& value : x) value = unit * std::round(value / 2);
    check_turns(x, 70, Ties::skip, 3);
    x[20000] = std::nextafter(x[19999], infinity);
    check_turns(x, 70, Ties::skip, 3);
  }
}

BOOST_AUTO_TEST_CASE(a_series_that_is_mostly_gap) {
  std::vector<double> x(40000, missing);
  check_turns(x, 60, Ties::skip, 9);
  std::ranges::copy(random_walk(300, 1), x.begin() + 21000);
  check_turns(x, 400, Ties::skip, 9);
}

BOOST_AUTO_TEST_CASE(the_order_is_that_of_a_stable_sort) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    std::vector<double> x = awkward_series(1 + seed * seed, seed);
    // Outliers at many scales crowd the other values into one key, again and again.
    // The largest powers overflow.
    const std::size_t outliers = seed % 3 == 0 ? std::min<std::size_t>(x.size(), seed / 3 % 15) : 0;
    for (std::size_t i = 0; i < outliers; ++i) x[i] = std::pow(-1e28, static_cast<double>(i));
    std::vector<std::uint32_t> places;
    for (std::uint32_t n = 0; n < x.size(); ++n) {
      if (!std::isnan(x[n])) places.push_back(n);
    }
    std::ranges::stable_sort(places, {}, [&](std::uint32_t n) { return x[n]; });
    std::vector<double> expected(places.begin(), places.end());
    for (std::size_t i = 1; i < places.size(); ++i) {
      if (x[places[i]] == x[places[i - 1]]) expected.push_back(static_cast<double>(i));
    }
    const auto found = alike_on_each_target([&] {
      Order order;
      Sorter().sort(x, order);
      std::vector<double> values(order.places.begin(), order.places.end());
      for (const auto [begin, end] : order.ties) {
        for (std::uint32_t i = begin + 1; i < end; ++i) values.push_back(i);
      }
      return values;
    });
    BOOST_TEST(same_bits(found, expected), "seed " << seed);
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
