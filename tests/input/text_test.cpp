#include <ctime>

#include "input/text/date_text.hpp"
#include "support/reading.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(input_text)

BOOST_AUTO_TEST_CASE(dates_read_as_the_c_library_wrote_them) {
  std::mt19937_64 engine(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const auto seconds = static_cast<std::time_t>(engine() % 4'000'000'000) - 1'000'000'000;
    std::tm parts{};
    gmtime_r(&seconds, &parts);
    for (const auto& [form, order] : {std::pair("%FT%TZ", DateOrder::month_first),
                                      {"%d.%m.%y %T", DateOrder::month_first},
                                      {"%m/%d/%Y %r", DateOrder::month_first},
                                      {"%d/%m/%y %T", DateOrder::day_first},
                                      {"%y-%m-%d %T", DateOrder::year_first},
                                      {"%c", DateOrder::month_first},
                                      {"%A, %B %d, %Y %T", DateOrder::day_first},
                                      {"%d-%b-%y %T", DateOrder::month_first}}) {
      std::array<char, 64> text{};
      BOOST_REQUIRE(std::strftime(text.data(), text.size(), form, &parts) > 0);
      const auto read = parse_date_time(text.data(), order, 1930 + parts.tm_year);
      if (!read || read->seconds.whole != seconds) BOOST_ERROR(text.data());
    }
  }
}

// Most of these are read from the month of the date before.
BOOST_AUTO_TEST_CASE(consecutive_days_are_a_day_apart) {
  for (const auto& [form, order] : {std::pair("%F", DateOrder::day_first),
                                    {"%-m/%-d/%Y", DateOrder::month_first},
                                    {"%-d/%-m/%y", DateOrder::day_first},
                                    {"%Y.%-m.%-d", DateOrder::month_first},
                                    {"%y %b %-d", DateOrder::year_first},
                                    {"%B %-d, %Y", DateOrder::year_first}}) {
    for (std::time_t seconds = 10'500L * 86400; seconds < 11'500L * 86400; seconds += 86400) {
      std::tm parts{};
      gmtime_r(&seconds, &parts);
      std::array<char, 64> text{};
      BOOST_REQUIRE(std::strftime(text.data(), text.size(), form, &parts) > 0);
      const auto read = parse_date_time(text.data(), order);
      if (!read || read->seconds.whole != seconds) BOOST_ERROR(text.data());
    }
  }
}

BOOST_AUTO_TEST_CASE(a_date_is_checked_even_after_another_of_its_month) {
  BOOST_TEST(parse_date_time("2023-02-28", DateOrder::month_first).has_value());
  for (const char* text : {"2023-02-29", "2023-02-00", "2023-02-281", "2023-02-2x", "2023-02-"})
    BOOST_TEST(!parse_date_time(text, DateOrder::month_first), text);
  BOOST_TEST(parse_date_time("29.02.00", DateOrder::day_first, 1990).has_value());
  BOOST_TEST(!parse_date_time("29.02.00", DateOrder::day_first, 1910));
}

BOOST_AUTO_TEST_CASE(months_may_have_german_or_shortened_names) {
  for (const auto& [text, iso] : {std::pair("1. März 2024", "2024-03-01"),
                                  {"24-DEZ-99", "1999-12-24"},
                                  {"Sept. 5, 2024", "2024-09-05"}}) {
    const auto seconds = [](const char* date) {
      return parse_date_time(date, DateOrder::month_first).value_or(DateTime()).seconds.whole;
    };
    BOOST_TEST(seconds(iso) > 0);
    BOOST_TEST(seconds(text) == seconds(iso), text);
  }
}

BOOST_AUTO_TEST_CASE(other_text_is_no_date) {
  for (const char* text :
       {"1.2.3", "31/02/2024", "Mar", "P", "1 2 2024", "12:61", "1-2/2024", "3 apples", "Marx 1 2024"})
    BOOST_TEST(!parse_date_time(text, DateOrder::month_first), text);
}

// The first thousand rows take the general reader, and the rest the fast path.
BOOST_AUTO_TEST_CASE(the_fast_path_reads_as_the_general_reader) {
  const std::vector<double> x = random_walk(3000, 1);
  for (const char* separator : {",", " ", "\t", " ; "}) {
    std::string text = fmt::format("t{0}a{0}who{0}b{0}c\n", separator);
    for (std::size_t n = 0; n < x.size(); ++n)
      text += fmt::format("{1}{0}{2}{0}w{3}{0}{4}{0}{5}\n{6}", separator, n, x[n], n % 3, -x[n], 2 * x[n],
                          n == 2000 ? "# note\n" : "");
    Rows rows = source_of(text).table->read({{4, 1, 3}, 0, 2});
    rows.labels.finish();
    BOOST_TEST(same_bits(rows.values[1].view(), x));
    for (std::size_t n = 0; n < x.size(); ++n) {
      if (rows.values[0][n] != 2 * x[n] || rows.values[2][n] != -x[n] ||
          rows.times[n] != static_cast<double>(n) || rows.labels.of_row[n] != n % 3)
        BOOST_ERROR("row " << n);
    }
    BOOST_TEST(rows.lines.place_of(2500) == "line 2503");
    BOOST_TEST(rows.seams == std::vector<std::size_t>{2001});
  }
}

BOOST_AUTO_TEST_CASE(one_column_reads_as_the_c_library_does_with_any_number_of_digits) {
  std::mt19937_64 engine(2);
  const auto digits = [&](std::size_t count) {
    std::string text;
    while (text.size() < count) text += static_cast<char>('0' + engine() % 10);
    return text;
  };
  std::string text = "x\n";
  std::vector<double> expected;
  for (std::size_t n = 0; n < 20000; ++n) {
    std::string number = (engine() % 2 == 0 ? "-" : "") + std::to_string(engine() % 1000000 >> engine() % 20);
    if (n % 19 > 0) number += "." + digits(n % 19);
    if (n % 23 == 0) number += "e-3";
    expected.push_back(std::strtod(number.c_str(), nullptr));
    text += number + (n % 5000 == 4000 ? " \n" : "\n");
  }
  BOOST_TEST(same_bits(source_of(text).table->read({{0}, {}, {}}).values[0].view(), expected));
}

BOOST_AUTO_TEST_CASE(a_header_may_have_several_rows) {
  const Source source =
      source_of("Run 7\nID,POSITION_X,Q\nSpot,X,Quality\n,(micron),(quality)\n1,2.5,3\n2,3.5,3\n");
  const Column& column = source.table->columns[1];
  BOOST_TEST(column.name == "POSITION_X");
  BOOST_TEST(column.aliases.at(0) == "X");
  BOOST_TEST(column.unit == "µm");
  BOOST_TEST(source.table->findings.empty());
}

// The sanitizers' build stops at a read outside the word.
BOOST_AUTO_TEST_CASE(a_lammps_log_may_echo_an_empty_word) {
  const Source source = source_of("LAMMPS (2 Aug 2023)\nprint \"\"\nStep Temp\n0 1.5\n10 2.5\n");
  BOOST_TEST(same_bits(source.table->read({{1}, {}, {}}).values[0].view(), std::vector{1.5, 2.5}));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
