#include "base/selection.hpp"

#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(selection)

BOOST_AUTO_TEST_CASE(each_place_holds_what_sorting_puts_there) {
  for (const std::size_t size : {1, 2, 3, 11, 300}) {
    const std::vector<double> walk = random_walk(size, size);
    std::vector<double> ties = walk;
    for (double& x : ties) x = std::round(x / 4);
    std::vector<double> hill(size);  // whose middle of three is a poor pivot
    for (std::size_t i = 0; i < size; ++i) hill[i] = static_cast<double>(std::min(i, size - i));
    for (const std::vector<double>& values : {walk, ties, hill}) {
      std::vector<double> sorted = values;
      std::ranges::sort(sorted);
      for (std::size_t place = 0; place < size; ++place) {
        std::vector<double> own = values;
        BOOST_TEST(nth_smallest(own, place) == sorted[place]);
        BOOST_TEST(std::ranges::is_permutation(own, values));
      }
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
