#include "fiber/throwing_range.hpp"
#include <numeric>
#include "fiber/fiber_sums.hpp"
#include "support/fibers.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(fiber_throwing_range)

BOOST_AUTO_TEST_CASE(the_paper_estimate_divides_by_the_number_of_points) {
  for (const std::size_t count : {3, 8, 1003}) {
    const auto xi = random_walk(count, count);
    double mean = 0;
    double variance = 0;
    for (const double value : xi) mean += value / static_cast<double>(count);
    for (const double value : xi) variance += square(value - mean) / static_cast<double>(count);
    const auto found = alike_on_each_target([&] {
      return std::vector{throwing_ranges({xi, xi, 1, 0}, missing, missing, Origin::at_zero)[1].std};
    });
    BOOST_TEST(std::abs(found[0] / std::sqrt(variance) - 1) < 1003 * 2.3e-16);  // a rounding a term
  }
}

BOOST_AUTO_TEST_CASE(the_drift_sums_equal_plain_ones) {
  const auto xi1 = random_walk(204, 1);
  const auto xi2 = random_walk(204, 2);
  const auto flat = [](const DriftSums& sums) {
    std::vector values{sums.x_along, sums.y_along};
    for (const auto& row : sums.gram) values.insert(values.end(), row.begin(), row.end());
    return values;
  };
  DriftSums plain;
  for (std::size_t n = 0; n < 203; ++n) {
    const double x = (xi1[n] + xi1[n + 1]) / 2 - 1;
    const double y = (xi2[n] + xi2[n + 1]) / 2 + 2;
    const double dx = xi1[n + 1] - xi1[n] - 0.125;
    const double angle = std::atan2(xi2[n + 1] - xi2[n], dx);
    const std::array f{x * std::sin(angle), -y * std::cos(angle), std::sin(angle), std::cos(angle)};
    for (std::size_t i = 0; i < 16; ++i) plain.gram[i / 4][i % 4] += i % 4 <= i / 4 ? f[i / 4] * f[i % 4] : 0;
    plain.x_along += x * dx / 0.5;
    plain.y_along += y * (xi2[n + 1] - xi2[n]) / 0.5;
  }
  for (const std::size_t terms : {4, 2}) {
    for (std::size_t i = terms; i < 4; ++i) std::fill_n(plain.gram[i].begin(), i, 0);
    const auto found = alike_on_each_target([&] {
      DriftSums sums;
      add_drift_terms({xi1, xi2, 0.5, 0.25}, 1, -2, terms, sums);
      return flat(sums);
    });
    BOOST_TEST(largest_difference(found, flat(plain)) <
               203 * 1e5 * 2.3e-16);  // 203 roundings of sums below 1e5
  }
}

BOOST_AUTO_TEST_CASE(the_drift_gives_both_ranges_with_honest_errors) {
  // Started at zero, with no burn-in. The errors are 2%, so the bias of order error^2 is far below what
  // shows.
  const auto paths = simulate_point({LayDown::smooth, FiberScheme::exponential, 4e-3, 100000, std::nullopt},
                                    {0.7, 0.2, 0.01, 1, 0.5, 1}, 96);
  for (const Origin origin : {Origin::at_zero, Origin::fitted}) {
    for (const std::size_t i : {0, 1}) {
      std::vector<double> errors;
      std::vector<double> squares;
      for (const OwnedPath& path : paths) {
        const ThrowingRange range = throwing_ranges({path.xi1, path.xi2, 4e-3, 0.2}, 0.7, 0, origin)[i];
        errors.push_back((range.drift - (i == 0 ? 1 : 0.5)) / range.se);
        squares.push_back(square(errors.back()));
      }
      BOOST_TEST(z_score(errors, 0) < z_limit);
      // The mean of n squared standard normals has the variance 2 / n.
      BOOST_TEST(std::abs(std::reduce(squares.begin(), squares.end()) / 96 - 1) <
                 z_limit * std::sqrt(2.0 / 96));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_short_fiber_with_a_fitted_origin_is_as_often_too_wide_as_too_narrow) {
  // Six relaxation times, as for the paper's industrial fiber. Uncorrected, four in five are too narrow.
  std::vector<double> too_wide;
  for (const OwnedPath& path :
       simulate_point({LayDown::basic, FiberScheme::euler, 0.01, 15000, 10, std::nullopt},
                      {5, 0, missing, 1, 1, missing}, 320)) {
    for (const ThrowingRange& range : throwing_ranges({path.xi1, path.xi2, 0.01, 0}, 5, 0, Origin::fitted))
      too_wide.push_back(range.drift < 1 ? 0 : 1);
  }
  BOOST_TEST(z_score(too_wide, 0.5) < z_limit);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
