#include "input/bytes/decoded_text.hpp"
#include "input/bytes/encoding.hpp"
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

BOOST_AUTO_TEST_CASE(a_word_is_utf8_or_else_windows_1252) {
  BOOST_TEST(to_utf8("x [\xb5m], 5 \x80") == "x [µm], 5 €");
  BOOST_TEST(to_utf8("Zoé,Zo\xe9,位置") == "Zoé,Zoé,位置");
  BOOST_TEST(to_utf8("\x84Gro\xdf\x93") == "„Groß“");  // whose last two bytes alone are valid UTF-8
  BOOST_TEST(to_utf8("\x81,\x8d") == R"(\x81,\x8d)");
  BOOST_TEST(to_utf8("\xed\xa0\xb5 \xf4\xa1\xa1\xa1") == "í\u00a0µ ô¡¡¡");  // a surrogate, and past U+10FFFF
}

BOOST_AUTO_TEST_CASE(one_byte_beyond_ascii_is_seen_at_any_place) {
  std::string text(600, '\x7f');
  BOOST_TEST(is_ascii(text));
  for (char& c : text) {
    c = '\x80';
    BOOST_TEST(!is_ascii(text));
    c = '\x7f';
  }
}

BOOST_AUTO_TEST_CASE(decoding_does_not_depend_on_the_size_of_the_reads) {
  std::string stored;
  std::string expected;
  for (int row = 0; row < 100; ++row) {
    stored += "1.5,位置,Zo\xe9,\x84Gro\xdf\x93,😀\n";
    expected += "1.5,位置,Zoé,„Groß“,😀\n";
  }
  for (std::size_t size = 1; size < 70; ++size) {
    const auto text = as_text(bytes_in_memory("data", stored));
    std::string decoded;
    std::string chunk(size, '\0');
    while (const std::size_t count = text->read(chunk)) decoded.append(chunk, 0, count);
    BOOST_TEST(decoded == expected);
  }
}

BOOST_AUTO_TEST_CASE(a_format_is_known_by_more_than_a_word) {
  BOOST_TEST(source_of("PAR1,PAR2\n1.5,2\n2.5,3\n").table->columns[0].name == "PAR1");
  check_mentions(refusal([] { source_of("PAR1\x15\x04"); }), "Parquet");
  BOOST_TEST(source_of("3\nt x y z\n1 2 3 4\n2 2 3 4\n3 2 3 4\n").table.get() != nullptr);
  BOOST_TEST(source_of("1\n\n1 2 3 4\n1\n\n1 2 3 5\n").trajectory.get() != nullptr);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
