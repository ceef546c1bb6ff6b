#include "study/until.hpp"

#include <boost/test/unit_test.hpp>
#include <random>

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(study_until)

struct Stopped {
  Moments values;
  std::size_t count = 0;
};

template <class Draw>
Stopped run_to_target(const Target& target, std::size_t most, Draw draw) {
  Stopped point;
  for (std::size_t next = 4; next > point.count;
       next = Need::of(target, point.values, point.count, most).next) {
    for (; point.count < next; ++point.count) point.values.add(draw());
  }
  return point;
}

BOOST_AUTO_TEST_CASE(noise_that_differs_eightfold_takes_little_more_than_the_least_work) {
  constexpr std::size_t points = 24000;
  std::mt19937_64 engine(1);
  const Target target{.name = "", .error = 1 / std::sqrt(10.0)};
  double work = 0;
  double least = 0;
  double held = 0;
  for (std::size_t i = 0; i < points; ++i) {
    std::normal_distribution<double> noise(0, std::pow(8, static_cast<double>(i % 24) / 23));
    const Stopped point = run_to_target(target, 10000, [&] { return noise(engine); });
    BOOST_REQUIRE(target.is_met(point.values));
    work += static_cast<double>(point.count);
    least += square(noise.stddev() / target.error);
    held += std::abs(point.values.mean()) <= 1.96 * point.values.standard_error() ? 1 : 0;
  }
  // The goals. The sample's own errors are 0.001 and 0.0016.
  BOOST_TEST(work / least < 1.25);
  BOOST_TEST(held / points > 0.93);
}

BOOST_AUTO_TEST_CASE(a_result_that_never_varies_stops_at_32_and_one_that_is_missing_at_the_limit) {
  const Target target{.name = "", .error = 1, .is_percent = true};
  BOOST_TEST(run_to_target(target, 100, [] { return 0.0; }).count == 32U);
  const Stopped lacking = run_to_target(target, 100, [] { return missing; });
  BOOST_TEST((lacking.count == 100 && !target.is_met(lacking.values)));
}

BOOST_AUTO_TEST_CASE(the_intervals_of_a_flag_hold) {
  constexpr int points = 10000;
  std::mt19937_64 engine(1);
  std::bernoulli_distribution flag(0.4);
  double held = 0;
  for (int i = 0; i < points; ++i) {
    const Stopped point =
        run_to_target({.name = "", .error = 0.1}, 1000, [&] { return flag(engine) ? 1.0 : 0.0; });
    held += std::abs(point.values.mean() - 0.4) <= 1.96 * point.values.standard_error() ? 1 : 0;
  }
  // The goal, less three of the sample's errors.
  BOOST_TEST(held / points > 0.93 - 3 * std::sqrt(0.93 * 0.07 / points));
}

BOOST_AUTO_TEST_CASE(missing_values_are_no_evidence) {
  std::size_t drawn = 0;
  const Stopped point =
      run_to_target({.name = "", .error = 1}, 1000, [&] { return ++drawn % 10 == 0 ? 1.0 : missing; });
  BOOST_TEST(point.values.count() >= 4);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
