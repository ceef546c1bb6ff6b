#include "input/table/units.hpp"
#include "support/reading.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(input_table)

BOOST_AUTO_TEST_CASE(labels_are_numbered_by_value_or_as_words) {
  const auto numbered = [](std::initializer_list<std::string_view> names) {
    Labels labels;
    for (const std::string_view name : names) labels.append(name);
    labels.finish();
    return labels.of_row;
  };
  using Numbers = std::vector<std::uint32_t>;
  BOOST_TEST(numbered({"10", "9", "10.0", "", "-1", "None"}) ==
             Numbers({1, 0, 1, Labels::none, Labels::none, Labels::none}));
  BOOST_TEST(numbered({"t10", "t9", "t10 "}) == Numbers({1, 0, 1}));
  BOOST_TEST(numbered({"90071992547409921", "90071992547409920"}) == Numbers({1, 0}));
}

BOOST_AUTO_TEST_CASE(a_row_knows_its_line) {
  Lines lines;
  BOOST_TEST(lines.place_of(4) == "data row 5");
  lines.note(0, 3);
  lines.note(5, 8);
  lines.note(5, 10);
  BOOST_TEST(lines.place_of(4) == "line 7");
  BOOST_TEST(lines.place_of(6) == "line 11");
}

BOOST_AUTO_TEST_CASE(units_are_found_in_names) {
  for (const auto& [name, unit] : {std::pair("x (nm)", "nm"),
                                   {"X [microns]", "µm"},
                                   {"Time / sec", "s"},
                                   {"x_px", "px"},
                                   {"v (m/s)", "m/s"},
                                   {"x_min", ""},
                                   {"pos[2]", ""},
                                   {"Close (adjusted)", ""},
                                   {"ms", ""}})
    BOOST_TEST(unit_in(name) == unit);
  BOOST_TEST(seconds_in("hours").value_or(0) == 3600);
  BOOST_TEST(!seconds_in("months"));
  BOOST_TEST(!seconds_in("m"));
}

BOOST_AUTO_TEST_CASE(a_stated_spacing_is_read_with_its_unit) {
  const auto spacing_in = [](std::vector<std::string> lines) {
    return find_stated_spacing(lines).value_or(StatedSpacing()).dt;
  };
  BOOST_TEST(spacing_in({"Delta_X\t0,25\t"}) == 0.25);
  BOOST_TEST(spacing_in({"# fps = 8, exposure = 0.1"}) == 0.125);
  BOOST_TEST(spacing_in({"Sample Rate 4 MS/s"}) == 2.5e-7);
  BOOST_TEST(spacing_in({"sampling_rate_kHz: 2"}) == 5e-4);
  BOOST_TEST(spacing_in({"\"Sample Interval\",\"2 min\""}) == 120);
  for (const char* line :
       {"Sample rate: 0", "Sample interval: 2 furlongs", "Heart rate: 60", "timestep 0.005"})
    BOOST_TEST(spacing_in({line}) == 0);
}

BOOST_AUTO_TEST_CASE(shares_of_a_tilted_box) {
  const Box box({{{2, 0, 0}, {1, 4, 0}, {0, 2, 8}}}, {}, {true, true, false});
  BOOST_TEST((box.shares_of(box.vector_of({0.5, -2, 3})) == Vector3{0.5, -2, 0}));
  check_mentions(refusal([] {
                   Box({{{1, 0, 0}, {2, 0, 0}, {0, 0, 1}}}, {}, {true, true, true});
                 }),
                 "no volume");
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
