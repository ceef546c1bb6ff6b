#include "base/values.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(cli_values)

constexpr Range any{0, 1e6};

BOOST_AUTO_TEST_CASE(lists_read_as_people_type_them) {
  for (const char* text :
       {"0.5, 5", "0.5,5", "0.5 5", "0.5\t,\t5,", "[0.5, 5]", "5e-1 , +5.", "LINSPACE( 0.5, 5, 2 )"}) {
    BOOST_TEST(parse_list(text, any) == (std::vector{0.5, 5.0}), text);
  }
}

BOOST_AUTO_TEST_CASE(sequences_give_the_values_that_a_user_would_type) {
  BOOST_TEST(parse_list("linspace(0, 0.4, 5)", any) == (std::vector{0.0, 0.1, 0.2, 0.3, 0.4}));
  BOOST_TEST(parse_list("logspace(1e-3, 1, 4), 7", any) == (std::vector{1e-3, 0.01, 0.1, 1.0, 7.0}));
}

BOOST_AUTO_TEST_CASE(ambiguous_lists_are_refused) {
  check_mentions(refusal([] { parse_list("0,1", any); }), "Write 0.1 for one, or 0, 1 for two");
  check_mentions(refusal([] { parse_list("0,5, 1,5", any); }), "one number or two");
  check_mentions(refusal([] { parse_list("logspace(-3, 0, 4)", any); }), "not their exponents");
  check_mentions(refusal([] { parse_list("0.3, linspace(0, 0.4, 5)", any); }), "repeated");
}

BOOST_AUTO_TEST_CASE(whole_numbers_and_memory) {
  BOOST_TEST(parse_whole("8e5", 1, 1000000) == 800000U);
  for (const char* text : {"800.000", "800,000", "1.5", "-1", ""})
    check_mentions(refusal([&] { parse_whole(text, 1, 1000000); }), "whole number");
  BOOST_TEST(parse_bytes("1.5 GiB") == 1.5 * 0x1p30);
  BOOST_TEST(parse_bytes("512") == 0x1p29);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
