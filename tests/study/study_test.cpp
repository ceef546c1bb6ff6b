#include "study/study.hpp"
#include "fiber/fiber_model.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(study_study)

Study of_fibers(FiberGrid grid) {
  Study study;
  study.model = make_fiber_model({.grid = std::move(grid)});
  return study;
}

BOOST_AUTO_TEST_CASE(the_grid_varies_its_last_axis_fastest) {
  const Study study = of_fibers({.A = {4, 9}, .v = {0, 0.5}, .sigma1 = {2}, .sigma2 = {}, .R = {}});
  const Points points = layout_of(study).points;
  BOOST_REQUIRE(points.size() == 4U);
  BOOST_TEST(same_bits(points[1], std::array{4.0, 0.5, 0.02, 2.0, 2.0, 2.0}));
  BOOST_TEST(points[2].back() == 3);
}

BOOST_AUTO_TEST_CASE(long_paths_narrow_the_batch) {
  Study study = of_fibers({.A = {1}, .sigma2 = {}, .R = {}});
  BOOST_TEST(batch_width(study) == 16U);
  study.recipe.samples = 10000000;
  BOOST_TEST(batch_width(study) == 3U);  // 240 MB a path, and 180 MB for the rest
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
