#include "estimate/kernels/order.hpp"
#include "estimate/kernels/sorting_network.hpp"
#include "support/awkward_series.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(estimate_order)

BOOST_AUTO_TEST_CASE(the_network_sorts_as_the_library_does) {
  std::mt19937_64 engine(5);
  for (std::size_t full = 256; full <= most_network_items; full *= 2) {
    const auto place_bits = static_cast<unsigned>(std::countr_zero(full));
    for (const std::size_t size : {full / 2 + 1, full - 1 - engine() % 100, full}) {
      // Keys that are mostly alike, and keys of all bits.
      for (const std::uint32_t mask : {3U, ~0U >> place_bits}) {
        std::vector<std::uint32_t> keys;
        std::vector<double> expected;
        for (std::uint32_t n = 0; n < size; ++n) {
          keys.push_back(n % 50 == 0 ? mask : engine() & mask);
          expected.push_back(keys.back() << place_bits | n);
        }
        std::ranges::sort(expected);
        const auto found = alike_on_each_target([&] {
          std::vector<std::uint32_t> room;
          std::vector<std::uint32_t> items;
          sort_by_network(keys, room, items);
          return std::vector<double>(items.begin(), items.end());
        });
        BOOST_TEST(same_bits(found, expected), size << " keys up to " << mask);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(the_order_is_that_of_a_stable_sort) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    std::vector<double> x = awkward_series(1 + seed * seed, seed);
    // Outliers at many scales crowd the other values into one key, again and again.
    // The largest powers overflow.
    const std::size_t outliers = seed % 3 == 0 ? std::min<std::size_t>(x.size(), seed / 3 % 15) : 0;
    for (std::size_t i = 0; i < outliers; ++i) x[i] = std::pow(-1e28, static_cast<double>(i));
    std::vector<std::uint32_t> places;
    for (std::uint32_t n = 0; n < x.size(); ++n) {
      if (!std::isnan(x[n])) places.push_back(n);
    }
    std::ranges::stable_sort(places, {}, [&](std::uint32_t n) { return x[n]; });
    std::vector<double> expected(places.begin(), places.end());
    for (std::size_t i = 1; i < places.size(); ++i) {
      if (x[places[i]] == x[places[i - 1]]) expected.push_back(static_cast<double>(i));
    }
    const auto found = alike_on_each_target([&] {
      SortOrder order;
      Sorter().sort(x, order);
      std::vector<double> values(order.places.begin(), order.places.end());
      for (const auto [begin, end] : order.ties) {
        for (std::uint32_t i = begin + 1; i < end; ++i) values.push_back(i);
      }
      return values;
    });
    BOOST_TEST(same_bits(found, expected), "seed " << seed);
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
