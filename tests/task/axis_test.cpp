#include "task/axis.hpp"

#include <boost/test/unit_test.hpp>

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(task_axis)

BOOST_AUTO_TEST_CASE(a_text_keeps_its_code_wherever_it_stands) {
  const std::array axes{text_axis("scheme", "", "path.scheme", "euler, rk4"),
                        Axis{"dt", "", "path.dt", {1, 0.5}}};
  const Points points = combinations_of(axes);
  BOOST_TEST(describe_point(axes, points[3]) == "scheme = rk4, dt = 0.5");
  BOOST_TEST(points[3][0] == text_axis("scheme", "", "path.scheme", "rk4, platen, euler").values[0]);
  BOOST_TEST(points[3][0] != points[0][0]);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
