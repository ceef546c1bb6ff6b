#include "store/checksum.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(store_checksum)

std::uint64_t checksum_of(std::span<const double> values, std::size_t cut) {
  Checksum checksum;
  checksum.add(values.first(cut));
  checksum.add(values.subspan(cut));
  return checksum.value();
}

BOOST_AUTO_TEST_CASE(shows_any_flipped_bit_however_the_values_are_split) {
  auto values = random_walk(37, 1);
  const std::uint64_t whole = checksum_of(values, 0);
  for (std::size_t i = 0; i < values.size(); ++i) {
    BOOST_TEST(checksum_of(values, i) == whole);
    const double kept = values[i];
    for (unsigned bit = 0; bit < 64; ++bit) {
      values[i] = std::bit_cast<double>(std::bit_cast<std::uint64_t>(kept) ^ (std::uint64_t{1} << bit));
      BOOST_TEST(checksum_of(values, 0) != whole);
    }
    values[i] = kept;
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
