#include "store/history.hpp"

#include <boost/test/unit_test.hpp>

#include "base/text.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(store_history)

BOOST_AUTO_TEST_CASE(a_full_history_keeps_its_ends_and_counts_the_rest) {
  std::string history;
  for (int run = 1; run <= 1000; ++run)
    history = history_with(history, std::to_string(run) + std::string(200, '.'));
  const auto lines = split(history, '\n');
  BOOST_TEST(history.size() <= history_room);
  BOOST_TEST((lines.front().starts_with("1.") && lines.back().starts_with("1000.")));
  BOOST_TEST(lines[1] == std::to_string(1000 - (lines.size() - 1)) + " run(s) are left out here");
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
