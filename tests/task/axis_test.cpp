#include "task/axis.hpp"

#include <boost/test/unit_test.hpp>

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(task_axis)

BOOST_AUTO_TEST_CASE(a_text_keeps_its_code_wherever_it_stands) {
  const std::array axes{text_axis("scheme", "", "path.scheme", "euler, rk4"),
                        Axis{"dt", "", "path.dt", {1, 0.5}}};
  const std::array point{axes[0].values[1], axes[1].values[1]};
  BOOST_TEST(describe_point(axes, point) == "scheme = rk4, dt = 0.5");
  BOOST_TEST(point[0] == text_axis("scheme", "", "path.scheme", "rk4, platen, euler").values[0]);
  BOOST_TEST(point[0] != axes[0].values[0]);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
