#include "estimate/runs/curves.hpp"
#include "support/awkward_series.hpp"
#include "support/plain_runs.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(estimate_curves)

void check_against_definition(std::span<const double> x, std::size_t k_max, Ties ties) {
  const auto L = alike_on_each_target([&] { return compute_curves(x, 0.25, k_max, ties).L; });
  const auto A_hat = alike_on_each_target([&] { return compute_curves(x, 0.25, k_max, ties).A_hat; });
  std::vector<double> plain_L;
  std::vector<double> plain_A_hat;
  for (std::size_t k = 1; k <= k_max; ++k) {
    const PlainRuns runs(x, k, ties);
    const auto lag = static_cast<double>(k);
    const bool is_broken = runs.counted - runs.pairs > lag;
    const double count = is_broken ? lag + runs.turns * (runs.counted - lag) / runs.pairs
                                   : static_cast<double>(runs.lengths.size());
    plain_L.push_back(runs.counted / count);
    plain_A_hat.push_back(std::sqrt(runs.squares / (lag * 0.25 * runs.measured)));
  }
  BOOST_TEST(largest_difference(L, plain_L, true) < 1e-15);         // the counts are exact
  BOOST_TEST(largest_difference(A_hat, plain_A_hat, true) < 1e-9);  // the bound that squares.cpp keeps
}

BOOST_AUTO_TEST_CASE(an_example_by_hand) {
  // Lag 1: + + - + - -, four runs. Lag 2: + - - and + +, three runs.
  const std::vector<double> x{0, 1, 3, 2, 2.5, 2.25, 1};
  const Curves curves = compute_curves(x, 1, 2, Ties::strict);
  BOOST_TEST(curves.L == (std::vector{6.0 / 4, 5.0 / 3}));
  BOOST_TEST(curves.A_hat[0] == std::sqrt((1 + 4 + 1 + 0.25 + 0.0625 + 1.5625) / 6));
}

BOOST_AUTO_TEST_CASE(the_tie_rules_differ_only_at_ties) {
  const std::vector<double> x{0, 1, 1, 0, 0, 1};
  BOOST_TEST(compute_curves(x, 1, 1, Ties::skip).L[0] == 1);
  BOOST_TEST(compute_curves(x, 1, 1, Ties::strict).L[0] == 5);
  const auto walk = random_walk(5000, 1);
  BOOST_TEST(compute_curves(walk, 1, 50, Ties::skip).L == compute_curves(walk, 1, 50, Ties::strict).L);
}

BOOST_AUTO_TEST_CASE(equal_the_definition_at_any_size) {
  std::mt19937_64 engine(1);
  for (std::uint64_t seed = 0; seed < 240; ++seed) {
    const std::size_t values = 3 + engine() % (seed < 200 ? 600 : 30000);
    const std::size_t k_max = 1 + engine() % std::min<std::size_t>(k_max_allowed(values), 150);
    BOOST_TEST_CONTEXT("seed " << seed << ", " << values << " values, k_max " << k_max) {
      check_against_definition(awkward_series(values, seed), k_max,
                               engine() % 2 == 0 ? Ties::skip : Ties::strict);
    }
  }
}

BOOST_AUTO_TEST_CASE(equal_the_definition_where_plain_and_awkward_stretches_meet) {
  // This series has windows of 6667 values. Only some get a tie or a gap, some of them at an edge.
  auto x = random_walk(120000, 1);
  for (const std::size_t n : {6660, 13333, 16383, 16400, 49160, 98300}) std::fill_n(&x[n], 9, x[n]);
  for (const Ties ties : {Ties::skip, Ties::strict}) check_against_definition(x, 130, ties);
  x[65540] = missing;
  check_against_definition(x, 70, Ties::skip);
}

BOOST_AUTO_TEST_CASE(equal_the_definition_across_gaps_of_any_kind) {
  auto x = awkward_series(20000, 2);
  std::fill_n(x.begin(), 40, missing);
  std::fill(x.end() - 70, x.end(), missing);
  std::fill_n(&x[5000], 900, missing);
  check_against_definition(x, 100, Ties::skip);
  // The line that bridges a jump holds nearly all of the squares.
  for (std::size_t n = 5900; n < x.size(); ++n) x[n] += 1e9;
  check_against_definition(x, 100, Ties::skip);
}

BOOST_AUTO_TEST_CASE(equal_the_definition_with_frequent_gaps_up_to_both_ends) {
  auto x = random_walk(9000, 3);
  for (std::size_t n = 1; n + 1 < x.size(); n += 1 + n % 13) x[n] = missing;
  for (const std::size_t k_max : {48, 64, 139}) check_against_definition(x, k_max, Ties::skip);
}

BOOST_AUTO_TEST_CASE(equal_the_definition_at_the_largest_k_max) {
  for (const std::uint64_t seed : {0, 6, 7, 8})
    check_against_definition(awkward_series(8200, seed), k_max_allowed(8200), Ties::skip);
}

BOOST_AUTO_TEST_CASE(the_error_band_of_L_matches_its_scatter) {
  constexpr std::size_t series = 1000;
  std::vector<Curves> all;
  for (std::uint64_t seed = 0; seed < series; ++seed)
    all.push_back(compute_curves(random_walk(20000, seed), 1, 40, Ties::skip));
  for (const std::size_t k : {1, 2, 5, 40}) {
    std::vector<double> squared_errors(series);
    std::ranges::transform(all, squared_errors.begin(),
                           [&](const Curves& c) { return square((c.L[k - 1] - 2) / c.L_se[k - 1]); });
    BOOST_TEST(z_score(squared_errors, 1) < z_limit, "k = " << k);
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
