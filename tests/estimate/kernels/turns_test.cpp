#include "estimate/runs/turns.hpp"
#include "estimate/kernels/sorting_network.hpp"
#include "estimate/kernels/turn_sweep.hpp"
#include "estimate/kernels/turn_walk.hpp"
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
                                      {8 * (most_network_items - 800) + 803, 400},
                                      {8 * (most_network_items - 1022) + 1026, 511},
                                      {8 * (most_network_items - 1400) + 1404, 700}}) {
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

// Stretches with up to 256 different values are walked in bytes. These have just so many or one more, steps
// across the whole range, a gap, and a level start that leaves the subseries without a direction.
BOOST_AUTO_TEST_CASE(coarse_values_change_between_bytes_and_wider_ranks) {
  std::mt19937_64 engine(8);
  std::vector<double> x(15000, 7.0);
  for (const std::uint64_t levels : {2, 256, 257, 256, 3}) {
    for (std::size_t n = 0; n < 26000; ++n)
      x.push_back(engine() % 3 == 0 ? 0.0 : static_cast<double>(engine() % levels));
  }
  x[x.size() - 39000] = missing;
  check_turns(x, 400, Ties::skip, 13);
  check_turns(x, 66, Ties::skip, 2);
  x = random_walk(60000, 2);
  for (double& value : x) value = std::round(value / 3);
  check_turns(x, 700, Ties::skip, 29);
}

// A strict tie ends no run, also where it is the last increment before the walk takes the next stretch.
BOOST_AUTO_TEST_CASE(strict_ties_in_stretches_without_gaps) {
  std::vector<double> x = random_walk(60000, 6);
  for (double& value : x) value = std::round(value / 2);
  check_turns(x, 40, Ties::strict);
}

BOOST_AUTO_TEST_CASE(a_series_that_is_mostly_gap) {
  std::vector<double> x(40000, missing);
  check_turns(x, 60, Ties::skip, 9);
  std::ranges::copy(random_walk(300, 1), x.begin() + 21000);
  check_turns(x, 400, Ties::skip, 9);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
