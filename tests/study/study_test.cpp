#include "study/study.hpp"
#include "cli/study_text.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(study_study)

Study study_of(const std::string& text) { return make_study({parse_study_text(text, "study.ini"), {}}); }

BOOST_AUTO_TEST_CASE(the_grid_varies_its_last_axis_fastest) {
  const Study study = study_of("[grid]\nA = 4, 9\nv = 0, 0.5\nsigma = 2");
  const Points points = layout_of(study).points;
  BOOST_REQUIRE(points.size() == 4U);
  BOOST_TEST(same_bits(points[1], std::array{4.0, 0.5, 0.02, 2.0, 2.0, 2.0}));
  BOOST_TEST(points[2].back() == 3);
}

BOOST_AUTO_TEST_CASE(long_paths_narrow_the_batch) {
  BOOST_TEST(batch_width(study_of("[grid]\nA = 1")) == 16U);
  // 240 MB a path, and 180 MB for the rest.
  BOOST_TEST(batch_width(study_of("[grid]\nA = 1\n[path]\nsamples = 1e7")) == 3U);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
