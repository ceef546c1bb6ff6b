#include "estimate/scales/projection.hpp"

#include <random>

#include "base/least_squares.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(estimate_projection)

BOOST_AUTO_TEST_CASE(it_solves_the_normal_equations_for_any_number_of_rows) {
  std::mt19937_64 engine(4);
  std::normal_distribution<double> normal;
  for (std::size_t rows = 20; rows < 29; ++rows) {
    Matrix plain(4, std::vector<double>(rows));
    std::array<Column, 4> columns{};
    for (std::size_t j = 0; j < columns.size(); ++j) {
      for (std::size_t n = 0; n < rows; ++n) columns[j][n] = plain[j][n] = normal(engine);
    }
    const std::vector<double> values = plain.back();
    plain.pop_back();
    const std::vector<double> right = dots(plain, values);
    const auto gram = Cholesky::of(dots(plain, plain));
    std::vector<double> expected = gram ? gram->solve(right) : std::vector<double>(3);
    expected.push_back(std::sqrt(dot(values, values) - dot(right, expected)));
    const auto found = alike_on_each_target([&] {
      Projection projection(rows);
      for (const Column& column : std::span(columns).first(3)) projection.add(column);
      const auto solution = projection.solve(columns[3]);
      Column rest = columns[3];
      return std::vector{solution[0], solution[1], solution[2], projection.take_out(rest)};
    });
    // A rounding a term of sums below 100. So few random columns are far from dependent.
    BOOST_TEST(largest_difference(found, expected) < 28 * 100 * 2.3e-16);
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
