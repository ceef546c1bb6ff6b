#include "base/text.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(base_text)

BOOST_AUTO_TEST_CASE(a_number_is_the_whole_text) {
  BOOST_TEST(to_number("+1.5e3").value_or(0) == 1500);
  for (const char* text : {"", "1.5x", "1,5", "+-1", "1 2", "0x10"}) BOOST_TEST(!to_number(text), text);
}

BOOST_AUTO_TEST_CASE(users_text_stays_text) {
  BOOST_TEST(shell_word("results/a-1.ini") == "results/a-1.ini");
  BOOST_TEST(shell_word("it's $HOME") == R"('it'\''s $HOME')");
  BOOST_TEST(in_quotes("a\033[2Jb") == "'a?[2Jb'");
  BOOST_TEST(in_quotes(std::string(59, 'x') + "σσ") == "'" + std::string(59, 'x') + "...'");
}

BOOST_AUTO_TEST_CASE(amounts_read_well) {
  BOOST_TEST(format_bytes(1536) == "1.5 KiB");
  BOOST_TEST(format_duration(59.7) == "1 min 00 s");
  BOOST_TEST(format_duration(7260) == "2 h 01 min");
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
