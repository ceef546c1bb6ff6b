#include "study/stop.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(study_stop)

BOOST_AUTO_TEST_CASE(times_take_the_spellings_of_slurm_and_units) {
  const std::vector<std::pair<const char*, double>> times{
      {"90", 5400},      {"1:30", 90}, {"1:30:00", 5400}, {"2-00:00:00", 172800}, {"1-2", 93600},
      {"1-2:30", 95400}, {"90s", 90},  {"30m", 1800},     {"2H", 7200},           {"0.5s", 0.5}};
  for (const auto& [text, seconds] : times) BOOST_TEST(parse_duration(text).value_or(-1) == seconds, text);
  for (const char* text : {"", "soon", "-5", "1:2:3:4", "nan", "1h30m", "UNLIMITED"})
    BOOST_TEST(!parse_duration(text), text);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
