#include "input/text/short_numbers.hpp"

#include <random>

#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(input_short_numbers)

namespace {

double plainly_read(std::string line, char mark) {
  const std::size_t first = line.starts_with('-') ? 1 : 0;
  const std::size_t at = mark == '0' ? std::string::npos : line.find(mark);
  std::string digits = line.substr(first);
  if (at != std::string::npos) {
    digits.erase(at - first, 1);
    line[at] = '.';
  }
  const bool is_short = line.size() > first && line.size() <= first + 16 && at != first &&
                        digits.find_first_not_of("0123456789") == std::string::npos;
  return is_short ? std::strtod(line.c_str(), nullptr) : missing;
}

// Up to 18 digits, of which up to two give way to a mark, a sign or any other byte.
std::string spoilt_number(std::mt19937_64& engine) {
  std::string line(engine() % 19, '0');
  for (char& digit : line) digit = static_cast<char>('0' + engine() % 10);
  for (std::size_t left = engine() % 3; left > 0 && !line.empty(); --left) {
    const auto any = static_cast<char>(11 + engine() % 255);
    line[engine() % line.size()] = std::array{'.', '.', ',', ',', '-', any}[engine() % 6];
  }
  return (engine() % 2 == 0 ? "-" : "") + line;
}

}  // namespace

BOOST_AUTO_TEST_CASE(lines_read_as_the_c_library_reads_them_or_not_at_all) {
  on_each_target([] {
    std::mt19937_64 engine(3);
    std::size_t numbers = 0;
    for (std::size_t trial = 0; trial < 300; ++trial) {
      const char mark = std::array{'.', ',', '0'}[trial % 3];
      std::string text = "1234567.-9012345";
      std::vector<double> expected;
      std::size_t taken = 0;
      for (std::size_t count = trial; count > 0; --count) {
        const std::string line = spoilt_number(engine);
        text += line + "\n";
        if (text.size() > 16 + ShortNumbers::bytes_at_once) break;
        expected.push_back(plainly_read(line, mark));
        numbers += std::isnan(expected.back()) ? 0 : 1;
        taken = text.size() - 16;
      }
      text += "12";
      ShortNumbers found(std::string_view(text).substr(16), 16, mark);
      BOOST_TEST(same_bits(found.numbers(), expected));
      BOOST_TEST(found.start(expected.size()) == taken);
    }
    BOOST_TEST(numbers > 10000);
  });
}

BOOST_AUTO_TEST_CASE(the_shortest_lines_fit_and_nothing_is_read_before_the_text) {
  on_each_target([] {
    const std::string feeds(3000, '\n');
    BOOST_TEST(ShortNumbers(feeds, 0, '.').numbers().size() == ShortNumbers::bytes_at_once);
    const std::string text = "1.5\n-2.25\n300.125\n4\n";
    BOOST_TEST(same_bits(ShortNumbers(text, 0, '.').numbers(), std::array{missing, missing, 300.125, 4.0}));
  });
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
