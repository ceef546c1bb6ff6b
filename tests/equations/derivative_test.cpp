#include "equations/derivative.hpp"

#include "equations/calls.hpp"
#include "support/equations.hpp"

namespace monorun::testing {
namespace {

// The first variable's drift at x, and its derivative.
std::pair<double, double> drift_and_slope(equations::System system, double x) {
  const auto slope = derivatives(system.graph, {system.drift[0]}, {system.graph.constant(1)})[0];
  const equations::Program program = compile(system.graph, {system.drift[0], slope}, 0);
  const equations::Machine machine(program, 1);
  machine.state(0)[0] = x;
  machine.set_up();
  machine.run();
  return {machine.state(0)[0], machine.state(1)[0]};
}

BOOST_AUTO_TEST_SUITE(equations_derivative)

BOOST_AUTO_TEST_CASE(each_function_has_the_slope_of_its_secant) {
  std::vector<std::string> formulas{"x / (1 + x^2)", "-x * x^-3", "if(x < 1, x^2, x)", "acosh(2 + x)",
                                    "abs(-x)"};
  for (const std::string& name : equations::function_names()) {
    if (name == "normal" || name == "uniform" || name == "if" || name == "acosh") continue;
    formulas.push_back(name + (equations::arguments_of(name) == 1 ? "(x^2)" : "(3 * x, 1 - x^2)"));
  }
  // A central difference errs by step^2 f''' / 6, with f''' under 1e4 here, and by 1e-15 / step from
  // rounding.
  constexpr double step = 1e-6;
  for (const std::string& formula : formulas) {
    const equations::System system = system_of("dx = (" + formula + ") * dt");
    const double secant =
        (drift_and_slope(system, 0.6 + step).first - drift_and_slope(system, 0.6 - step).first) / (2 * step);
    BOOST_TEST(std::abs(drift_and_slope(system, 0.6).second - secant) < 1e-8, formula);
  }
}

BOOST_AUTO_TEST_CASE(stratonovichs_drift_is_finite_where_a_root_vanishes) {
  const equations::System system = system_of("dx = 2 * sqrt(x) * dW\ncalculus = Stratonovich");
  BOOST_TEST(drift_and_slope(system, 4).first == 1);
  BOOST_TEST(drift_and_slope(system, 0).first == 0);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace monorun::testing
