#include "cli/stored_grid.hpp"

#include <algorithm>
#include <boost/test/unit_test.hpp>
#include <cmath>

#include "base/values.hpp"

namespace monorun {

BOOST_AUTO_TEST_SUITE(cli_stored_grid)

BOOST_AUTO_TEST_CASE(a_longer_or_finer_sequence_holds_the_stored_one) {
  const auto list = [](const std::string& text) { return parse_list(text, {-1e300, 1e300}); };
  std::size_t mended = 0;
  for (int n = 1; n <= 60; ++n) {
    for (const auto& [before, after] :
         {std::pair(fmt::format("logspace(0.01, 1, {})", 2 * n + 1),
                    fmt::format("logspace(1e-3, 10, {})", 4 * n + 1)),
          {fmt::format("linspace(0.1, 0.7, {})", n + 1), fmt::format("linspace(0.1, 1.9, {})", 6 * n + 1)},
          {fmt::format("linspace(-0.3, 0.6, {})", 3 * n + 1),
           fmt::format("linspace(-0.9, 0.9, {})", 6 * n + 1)}}) {
      std::vector<double> values = list(after);
      mended += adopt_stored_values(values, list(before)) ? 1 : 0;
      for (const double old : list(before)) BOOST_TEST(std::ranges::count(values, old) == 1, after);
    }
  }
  BOOST_TEST(mended > 0);
}

BOOST_AUTO_TEST_CASE(a_value_that_was_meant_to_differ_stays) {
  for (std::vector<double> values : {std::vector{2e-20, 1.0}, {1e-20, 1 + 1e-12}, {1e-20, 1, 1 + 1e-15}})
    BOOST_TEST(!adopt_stored_values(values, {1e-20, 1}));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace monorun
