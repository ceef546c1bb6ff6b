#include "base/least_squares.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(base_least_squares)

BOOST_AUTO_TEST_CASE(cholesky_solves_and_refuses_a_singular_matrix) {
  const auto factor = Cholesky::of({{4}, {2, 5}, {0, 2, 10}});
  BOOST_REQUIRE(factor);
  // The condition number is under 10, so the error is a few roundings.
  BOOST_TEST(largest_difference(factor->solve({8, 18, 34}), std::vector{1.0, 2.0, 3.0}) < 1e-14);
  BOOST_TEST(!Cholesky::of({{1}, {2, 4}}));
}

BOOST_AUTO_TEST_CASE(the_inverse_pivots_and_refuses_a_singular_matrix) {
  const Matrix matrix{{0, 2, 0}, {0, 0, 4}, {1, 1, 0}};  // all of whose steps are exact
  BOOST_TEST((dots(inverse(matrix).value(), transposed(matrix)) == Matrix{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}));
  BOOST_TEST(!inverse({{1, 2}, {2, 4}}));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
