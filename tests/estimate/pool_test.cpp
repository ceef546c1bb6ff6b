#include "estimate/pool/drift.hpp"
#include "estimate/pool/state_results.hpp"
#include "support/pools.hpp"
#include "support/states.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(estimate_pools)
namespace {

Values values_of(const Pool& pool) {
  Values values(pool.coordinates);
  pool.load(0, pool.pieces.size(), values);
  return values;
}

std::vector<double> numbers_of(const PoolEstimate& found) {
  std::vector<double> all = found.pooled.curves.A_hat;
  all.insert(all.end(),
             {found.pooled.A_corrected, found.pooled.A_se, found.coordinates[0].A, found.tracks[0].D});
  return all;
}

// Of the squares, the increments, the pairs and the turns.
std::array<double, 4> plain_sums(const Pool& pool, std::size_t k) {
  std::array<double, 4> sums{};
  for (std::span<const double> x : values_of(pool)) {
    for (const Piece& piece : pool.pieces) {
      for (std::size_t n = 0; n + k < piece.length; ++n) {
        const double d = x[n + k] - x[n];
        const double product = n + 2 * k < piece.length ? d * (x[n + 2 * k] - x[n + k]) : missing;
        if (std::isnan(d)) continue;
        sums = {sums[0] + d * d, sums[1] + 1, sums[2] + static_cast<double>(!std::isnan(product)),
                sums[3] + static_cast<double>(product < 0)};
      }
      x = x.subspan(piece.length);
    }
  }
  return sums;
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_curves_are_those_of_a_plain_loop_over_each_track) {
  const Pool pool = make_pool({.tracks = 50, .noise = 0.5, .lost = 0.1}, 1);
  const Curves curves = estimate_of(pool).pooled.curves;
  for (std::size_t k = 1; k <= curves.L.size(); ++k) {
    const std::array sums = plain_sums(pool, k);
    const auto lag = static_cast<double>(k);
    // Sums of about a thousand terms in another order.
    BOOST_TEST(curves.A_hat[k - 1] == std::sqrt(sums[0] / sums[1] / lag),
               boost::test_tools::tolerance(1200 * 2.3e-16));
    BOOST_TEST(curves.L[k - 1] == sums[1] / (lag + sums[3] / sums[2] * (sums[1] - lag)),
               boost::test_tools::tolerance(1e-15));
  }
}

BOOST_AUTO_TEST_CASE(the_bits_depend_on_neither_the_target_nor_the_unit) {
  const Pool pool = make_pool({.tracks = 100, .frames = 30, .noise = 0.7}, 1);
  const std::vector<double> numbers = alike_on_each_target([&] { return numbers_of(estimate_of(pool)); });
  Values values = values_of(pool);
  for (std::vector<double>& x : values) {
    for (double& value : x) value = std::ldexp(value, 400);
  }
  std::vector<double> scaled = numbers_of(estimate_of(pool_in_memory(pool.pieces, values)));
  for (double& number : scaled) number = std::ldexp(number, &number == &scaled.back() ? -800 : -400);
  BOOST_TEST(largest_difference(scaled, numbers, true) < 1e-9);  // the bound on the program's sums
}

BOOST_AUTO_TEST_CASE(the_interval_holds_for_tracks_of_any_kind) {
  for (const Population& population :
       {Population{.tracks = 300, .noise = 0.7, .blur = 1, .lost = 0.1},
        Population{.length = 5, .equal = 1, .noise = 0.3}, Population{.length = 3, .equal = 1, .noise = 0.3},
        Population{.tracks = 60, .length = 100, .equal = 1, .spread = 0.3},
        Population{.tracks = 30, .length = 300, .equal = 1, .bonded = 3, .bond = 0.3}}) {
    std::vector<double> estimates;
    int held = 0;
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
      const Estimate e = estimate_of(make_pool(population, seed)).pooled;
      estimates.push_back(e.A_corrected);
      held += e.A_low < 1 && 1 < e.A_high ? 1 : 0;
    }
    BOOST_TEST(z_score(estimates, 1) < z_limit);
    BOOST_TEST(held > 48);  // 95% intervals fail 12 times in 60 once in 30,000 trials
  }
}

BOOST_AUTO_TEST_CASE(removing_the_drift_of_two_tracks_leaves_their_A) {
  std::vector<double> squares;
  const Pool pool = make_pool({.tracks = 2, .coordinates = 1, .length = 5000, .equal = 1, .shaking = 3}, 1);
  const std::vector<double> x = values_of(without_drift(pool))[0];
  for (std::size_t n = 1; n < 5000; ++n) squares.push_back(square(x[n] - x[n - 1]));
  BOOST_TEST(z_score(squares, 1) < z_limit);
}

BOOST_AUTO_TEST_CASE(joined_pools_load_any_range) {
  const Pool all = joined({pool_in_memory({{0, 7, 2}, {1, 100, 1}}, {{1, 2, 3}}),
                           pool_of_series(std::vector<double>{4, 5}),
                           pool_in_memory({{0, 0, 1}, {0, 900, 2}}, {{6, 7, 8}})});
  Values values(1);
  all.load(1, 4, values);
  BOOST_TEST(values[0] == std::vector<double>({3, 4, 5, 6}));
  BOOST_TEST(all.tracks() == 4);
  BOOST_TEST(all.frames() == 8);
}

BOOST_AUTO_TEST_CASE(a_series_is_a_pool_of_one_that_is_read_where_it_lies) {
  const std::vector<double> x = random_walk(5000, 1);
  Pool pool = pool_of_series(SeriesValues::viewing(x));
  pool.load = nullptr;  // any copy would now throw
  for_each_batch(pool,
                 [&](const PoolBatch& batch) { BOOST_TEST(batch.tracks[0][0].values.data() == x.data()); });
  const PoolEstimate found = estimate_of(pool, {.state = StateAnalysis::fit});
  BOOST_TEST(found.pooled.A_corrected == estimate_series(x, 1, {.k_max = 8}).A_corrected);
  BOOST_TEST(found.tracks.at(0).points == x.size());
  BOOST_TEST((found.pooled.verdict() == Verdict::ok));
  BOOST_TEST((estimate_of(pool, {.rules = {.precise_error = 0}}).pooled.cause == Cause::imprecise));
}

BOOST_AUTO_TEST_CASE(the_state_is_analysed_as_far_as_is_asked) {
  const Pool pool = pool_of_series(Equation().series(1));
  BOOST_TEST(!estimate_of(pool).state);
  const PoolEstimate tested = estimate_of(pool, {.state = StateAnalysis::test});
  BOOST_TEST((tested.state->dependence.size() == 1 && !tested.state->by_state));
  const PoolEstimate fitted = estimate_of(pool, {.state = StateAnalysis::fit});
  BOOST_TEST((fitted.state->dependence.size() == 1 && fitted.state->by_state));
  BOOST_TEST(same_bits(numbers_of(fitted), numbers_of(estimate_of(pool))));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
