#include "base/digits.hpp"
#include "base/moments.hpp"
#include "base/time_text.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(digits)

BOOST_AUTO_TEST_CASE(a_value_ends_at_the_second_digit_of_its_error) {
  BOOST_TEST(RoundedValue(1.25049, 0.0314).plain() == "1.250 +- 0.031");
  BOOST_TEST(RoundedValue(1.25049, 0.0996).plain() == "1.25 +- 0.10");
  BOOST_TEST(RoundedValue(-0.0004, 0.31).plain() == "0.00 +- 0.31");
  BOOST_TEST(RoundedValue(408123, 25432).plain() == "4.08e5 +- 0.25e5");
  BOOST_TEST(RoundedValue(6.951e-5, 7.04e-6).latex() == R"((6.95 \pm 0.70) \times 10^{-5})");
  BOOST_TEST(RoundedValue(2.71828, missing).plain() == "2.718");
}

BOOST_AUTO_TEST_CASE(students_point_follows_the_tables) {
  for (const auto& [freedom, tabled] :
       {std::pair(1, 12.706), {2, 4.303}, {3, 3.182}, {7, 2.365}, {30, 2.042}})
    BOOST_TEST(std::abs(student_95(freedom) / tabled - 1) < 0.002);  // as it promises
  BOOST_TEST(std::isnan(student_95(0)));
}

BOOST_AUTO_TEST_CASE(times_get_a_unit_that_suits_them) {
  const TimeText days{86400, "s", 1};
  BOOST_TEST(days.of_lag(8) == "8 d");
  BOOST_TEST(days.of_lags(1, 20) == "1 to 20 d");
  BOOST_TEST(days.of_lags(1, 3652.5) == "1 d to 10 yr");
  BOOST_TEST((TimeText{2e-13, "s", 1}.of_lag(1)) == "200 fs");
  BOOST_TEST((TimeText{40, "ms", 1e-3}.of_lag(2)) == "80 ms");
  BOOST_TEST(TimeText{10}.of_lag(236.4) == "2360");
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
