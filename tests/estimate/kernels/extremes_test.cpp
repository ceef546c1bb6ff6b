#include "estimate/kernels/extremes.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(estimate_extremes)

BOOST_AUTO_TEST_CASE(the_next_gap_is_the_one_that_a_plain_search_finds) {
  auto x = random_walk(3000, 1);
  x[7] = infinity;
  for (std::size_t n = 0, step = 1; n < x.size(); n += step++) x[n] = missing;
  on_each_target([&] {
    for (const std::size_t size : {0, 31, 2927, 3000}) {
      const std::span part = std::span(x).first(size);
      for (std::size_t first = 0; first <= size; ++first) {
        std::size_t plain = first;
        while (plain < size && !std::isnan(x[plain])) ++plain;
        BOOST_TEST(next_gap(part, first) == plain);
      }
    }
  });
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
