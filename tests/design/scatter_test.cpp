#include "design/scatter.hpp"

#include <algorithm>
#include <boost/test/unit_test.hpp>
#include <set>

#include "base/moments.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(design_scatter)

constexpr std::array<std::uint64_t, 5> dimension_seeds{mix_bits(1), mix_bits(2), mix_bits(3), mix_bits(4),
                                                       mix_bits(5)};

// Of a grid with so many cells along each of two columns.
std::size_t cells_taken(const std::vector<double>& x, double along_x, const std::vector<double>& y,
                        double along_y) {
  std::set<std::pair<int, int>> cells;
  for (std::size_t i = 0; i < x.size(); ++i)
    cells.emplace(static_cast<int>(x[i] * along_x), static_cast<int>(y[i] * along_y));
  return cells.size();
}

BOOST_AUTO_TEST_CASE(each_column_has_a_value_in_each_interval) {
  for (const auto& column : sobol_points(dimension_seeds, 256))
    BOOST_TEST(cells_taken(column, 256, column, 1) == 256U);
  for (const auto& column : latin_hypercube(dimension_seeds, 300))
    BOOST_TEST(cells_taken(column, 300, column, 1) == 300U);
}

BOOST_AUTO_TEST_CASE(the_first_two_sobol_columns_have_a_point_in_each_box_of_any_shape) {
  const UnitColumns columns = sobol_points(dimension_seeds, 256);
  for (int along = 1; along <= 256; along *= 2)
    BOOST_TEST(cells_taken(columns[0], along, columns[1], 256.0 / along) == 256U);
}

BOOST_AUTO_TEST_CASE(more_sobol_points_leave_the_first_ones) {
  const UnitColumns few = sobol_points(dimension_seeds, 37);
  const UnitColumns many = sobol_points(dimension_seeds, 100);
  for (std::size_t i = 0; i < few.size(); ++i)
    BOOST_TEST(std::equal(few[i].begin(), few[i].end(), many[i].begin()));
}

// A shift of the digits would leave an error of 1 / (n sqrt 12) in a mean. Owen's scrambling makes the places
// within the intervals independent, and so divides that by sqrt n.
BOOST_AUTO_TEST_CASE(the_mean_of_a_column_errs_as_owens_scrambling_says) {
  constexpr std::size_t points = 64;
  constexpr std::size_t trials = 1000;
  for (const auto scatter : {sobol_points, latin_hypercube}) {
    Moments means;
    for (std::uint64_t trial = 0; trial < trials; ++trial) {
      const UnitColumns columns = scatter(std::array{mix_bits(trial)}, points);
      Moments values;
      for (const double value : columns[0]) values.add(value);
      means.add(values.mean());
    }
    // Five errors of a standard deviation.
    BOOST_TEST(std::abs(means.rmse(0.5) * std::sqrt(12 * std::pow(points, 3)) - 1) <
               5 / std::sqrt(2.0 * trials));
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
