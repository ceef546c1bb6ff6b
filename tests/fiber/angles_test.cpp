#include "fiber/angles.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(fiber_angles)

BOOST_AUTO_TEST_CASE(equal_the_unwrapped_atan2_of_the_secants_on_the_belt) {
  for (const std::size_t count : {1, 7, 8, 9, 1024, 1025, 5000}) {
    const auto xi1 = random_walk(count + 1, 1);
    auto xi2 = random_walk(count + 1, 2);
    if (count > 100) xi2[50] = missing;
    std::vector<double> expected;
    double last = 0;
    for (std::size_t n = 0; n < count; ++n) {
      const double angle = std::atan2(xi2[n + 1] - xi2[n], xi1[n + 1] - xi1[n] - 0.3);
      expected.push_back(angle + 2 * pi * std::round((last - angle) / (2 * pi)));
      if (!std::isnan(angle)) last = expected.back();
    }
    const auto angles = alike_on_each_target([&] {
      std::vector<double> result(count);
      reconstruct_angles(xi1, xi2, 0.3, result);
      return result;
    });
    BOOST_TEST(largest_difference(angles, expected) < 1.2e-13);  // two roundings of angles below 512
  }
}

BOOST_AUTO_TEST_CASE(the_axes_are_exact) {
  const std::vector<double> xi1{0, 1, 1, 0, 0};
  const std::vector<double> xi2{0, 0, 1, 1, 0};
  std::vector<double> angles(4);
  reconstruct_angles(xi1, xi2, 0, angles);
  BOOST_TEST(angles == (std::vector{0.0, pi / 2, pi, 3 * pi / 2}));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
