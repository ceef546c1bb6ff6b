#include "equations/pilot.hpp"

#include "support/equations.hpp"

namespace monorun::testing {
namespace {

using equations::Scheme;

std::optional<StepCount> steps_for(const std::string& model, Scheme scheme,
                                   std::optional<std::uint64_t> given = {},
                                   const KeepGoing& keep_going = to_the_end) {
  const equations::Dynamics dynamics(system_of(model), scheme);
  const Recipe recipe{.dt = 0.01, .samples = 20000, .substeps = given, .analysis = {}};
  return run_pilot(equations::Probes(dynamics), recipe, {}, keep_going);
}

// Of the stationary variance of dx = -r x dt + dW, at z = r h.
double variance_bias(Scheme scheme, double z) {
  const bool is_euler = scheme == Scheme::euler;
  const double kept = is_euler ? 1 - z : 1 - z + z * z / 2;
  return 2 * z * (is_euler ? 1 : square(1 - z / 2)) / (1 - kept * kept) - 1;
}

BOOST_AUTO_TEST_SUITE(equations_pilot)

// The pilot aims at 0.5%, and a step four times as long misses that or the pilot wastes time.
BOOST_AUTO_TEST_CASE(the_step_follows_the_fastest_rate) {
  for (const Scheme scheme : {Scheme::euler, Scheme::platen}) {
    for (const double rate : {70.0, 900.0, 2e4}) {
      const std::string model = fmt::format("da = -a * dt + dW1\ndx = -{} * x * dt + dW2", rate);
      const double z = rate * 0.01 / steps_for(model, scheme).value().substeps;
      BOOST_TEST(std::abs(variance_bias(scheme, z)) < 0.005);
      BOOST_TEST(std::abs(variance_bias(scheme, 4 * z)) > 0.005);
    }
  }
}

// Each step of Heun's adds (w h)^4 / 4 to the energy of a spring, and Euler's (w h)^2, while friction takes g
// h. Halving shows only a part of that, and the bound on chance takes some more, so 0.5% becomes 1.5%.
BOOST_AUTO_TEST_CASE(a_weak_friction_is_not_outweighed) {
  for (const double g : {0.02, 0.2, 2.0}) {
    const std::string model = fmt::format("dx = v * dt\ndv = (-{} * v - 1e4 * x) * dt + dW", g);
    const double h = 0.01 / steps_for(model, Scheme::platen).value().substeps;
    BOOST_TEST(std::pow(100 * h, 4) / 4 < 0.015 * g * h);
    BOOST_TEST(steps_for(model, Scheme::platen, 8).value().advised > 8);
  }
  const double h =
      0.01 / steps_for("dx = v * dt\ndv = (-v / 10 - 100 * x) * dt + dW", Scheme::euler).value().substeps;
  BOOST_TEST(square(10 * h) < 0.015 * 0.1 * h);
}

BOOST_AUTO_TEST_CASE(an_exact_step_is_not_halved) {
  for (const char* model : {"dx = dW", "dx = 3 * dt + dW\nstart.x = 1e9", "dx = 0"})
    BOOST_TEST(steps_for(model, Scheme::euler).value().substeps == 1, model);
}

BOOST_AUTO_TEST_CASE(the_units_of_a_variable_do_not_matter) {
  const auto substeps = [](double unit) {
    const std::string model = fmt::format("dx = -{0} * 99 * sin(x / {0}) * dt + {0} * dW", unit);
    return steps_for(model, Scheme::platen).value().substeps;
  };
  BOOST_TEST(substeps(1) > 1);
  BOOST_TEST(substeps(1e-20) == substeps(1));
  BOOST_TEST(substeps(1e20) == substeps(1));
}

BOOST_AUTO_TEST_CASE(a_given_step_is_kept_and_judged) {
  const std::string model = "dx = -500 * x * dt + dW";
  const double chosen = steps_for(model, Scheme::platen).value().substeps;
  for (const std::uint64_t given : {1, 4, 100}) {  // unstable, 70% off, and 0.06% off
    const StepCount steps = steps_for(model, Scheme::platen, given).value();
    BOOST_TEST(steps.substeps == given);
    BOOST_TEST(steps.advised == (given == 100 ? 100 : chosen));
  }
}

BOOST_AUTO_TEST_CASE(a_rate_that_grows_with_time_is_seen) {
  BOOST_TEST(steps_for("dx = -t * x * dt + dW", Scheme::platen).value().substeps >=
             steps_for("dx = -100 * x * dt + dW", Scheme::platen).value().substeps);
}

BOOST_AUTO_TEST_CASE(it_can_be_abandoned) {
  BOOST_TEST(!steps_for("dx = dW", Scheme::euler, {}, [] { return false; }));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace monorun::testing
