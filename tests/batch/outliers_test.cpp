#include "batch/outliers.hpp"

#include <boost/test/unit_test.hpp>
#include <cmath>
#include <random>

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(batch_outliers)

std::vector<Measured> scattered_values(std::size_t count, std::mt19937_64& random) {
  std::vector<Measured> values(count);
  for (Measured& one : values) one = {std::lognormal_distribution<>(0, 0.1)(random), 0};
  return values;
}

BOOST_AUTO_TEST_CASE(chance_seldom_makes_one) {
  constexpr int groups = 2000;
  std::mt19937_64 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  for (const std::size_t count : {4, 5, 7, 10, 30, 300}) {
    int alarms = 0;
    for (int i = 0; i < groups; ++i)
      alarms += outliers_among(scattered_values(count, random)).empty() ? 0 : 1;
    BOOST_TEST_MESSAGE(count << " files: " << alarms);
    // One in twenty, and three standard deviations of that count.
    BOOST_TEST(alarms < 0.05 * groups + 3 * std::sqrt(0.05 * groups), count << " files: " << alarms);
  }
}

BOOST_AUTO_TEST_CASE(a_far_value_is_found_unless_its_error_explains_it) {
  std::mt19937_64 random(2);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  std::vector<Measured> values = scattered_values(20, random);
  values[7] = {5, 0.1};
  BOOST_TEST(outliers_among(values) == std::vector<std::size_t>{7});
  values[7].error = 4;
  BOOST_TEST(outliers_among(values).empty());
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
