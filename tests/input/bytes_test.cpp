#include "input/bytes/line_filter.hpp"
#include "input/bytes/text_reader.hpp"
#include "support/reading.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(input_bytes)
namespace {

using Texts = std::vector<std::string>;

Texts lines_of(std::unique_ptr<Bytes> bytes) {
  TextReader reader(std::move(bytes), 100);
  Texts lines;
  while (const auto line = reader.next_line()) lines.emplace_back(*line);
  return lines;
}

}  // namespace

BOOST_AUTO_TEST_CASE(peeking_and_reading_agree_on_any_line_end) {
  for (const std::string end : {"\n", "\r\n", "\r", "\r\r\n"}) {
    const std::string text = fmt::format("a{0}bc{0}d", end);
    auto bytes = bytes_in_memory("data", text);
    BOOST_TEST(peek_lines(*bytes, text.size() - 1) == Texts({"a", "bc"}));
    BOOST_TEST(lines_of(std::move(bytes)) == Texts({"a", "bc", "d"}));
  }
}

BOOST_AUTO_TEST_CASE(rewritten_lines_keep_their_numbers) {
  const auto doubled = [](std::string_view line) { return fmt::format("{0}{0}", line); };
  BOOST_TEST(lines_of(with_lines_rewritten(bytes_in_memory("data", "a\r\n\r\nb"), 100, doubled)) ==
             Texts({"aa", "", "bb"}));
}

BOOST_AUTO_TEST_CASE(a_format_is_known_by_more_than_a_word) {
  BOOST_TEST(source_of("PAR1,PAR2\n1.5,2\n2.5,3\n").table->columns[0].name == "PAR1");
  check_mentions(refusal([] { source_of("PAR1\x15\x04"); }), "Parquet");
  BOOST_TEST(source_of("3\nt x y z\n1 2 3 4\n2 2 3 4\n3 2 3 4\n").table.get() != nullptr);
  BOOST_TEST(source_of("1\n\n1 2 3 4\n1\n\n1 2 3 5\n").trajectory.get() != nullptr);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
