#include "equations/postfix.hpp"
#include "support/equations.hpp"

namespace monorun::testing {
namespace {

double value_of(const std::string& formula) {
  const equations::Dynamics dynamics(system_of("dx = dt\ntruth = " + formula), equations::Scheme::euler);
  const equations::Machine machine(dynamics.truth, 1);
  machine.set_up();
  machine.run();
  return machine.state(0)[0];
}

std::string refusal_of(const std::string& model, const std::string& grid = "") {
  return refusal([&] { system_of(model, grid); });
}

std::string repeated(std::size_t count, std::string_view pattern) {
  std::string text;
  for (std::size_t i = 0; i < count; ++i) text += fmt::format(fmt::runtime(pattern), i);
  return text;
}

BOOST_AUTO_TEST_SUITE(equations_formulas)

BOOST_AUTO_TEST_CASE(operators_bind_as_in_mathematics) {
  const std::vector<std::pair<std::string, double>> cases{{"1 + 2 * 3", 7},
                                                          {"8 / 4 / 2", 1},
                                                          {"8 - 4 - 2", 2},
                                                          {"-2^2", -4},
                                                          {"2^3^2", 512},
                                                          {"2^-1", 0.5},
                                                          {"2**3", 8},
                                                          {"2^-1 * 4", 2},
                                                          {"1 / 2", 0.5},
                                                          {"2 * -3", -6},
                                                          {"- -+2", 2},
                                                          {"1 + 1 < 3", 1},
                                                          {"(2 >= 2) + (2 > 2)", 1},
                                                          {"(1 != 2) - (1 == 2)", 1},
                                                          {"if(0, 1, 2)", 2},
                                                          {".5e1 + 1.", 6},
                                                          {"min(1, max(2, 3))", 1},
                                                          {"sign(-3) * abs(-2)", -2},
                                                          {"SQRT(16)", 4},
                                                          {"mod(-1, 3)", 2},
                                                          {"ln(1) + arctan(0)", 0},
                                                          {"(-2)^3", -8},
                                                          {"pi", pi},
                                                          {"if(1, 2, log(-1))", 2}};
  for (const auto& [formula, value] : cases) BOOST_TEST(value_of(formula) == value, formula);
}

BOOST_AUTO_TEST_CASE(a_mistake_has_its_line_a_caret_and_a_mend) {
  // The @ marks where the caret belongs.
  const std::vector<std::pair<std::string, std::string>> cases{
      {"dx = -@gama * x * dt + dW", "Did you mean gamma?"},
      {"dx = -@X * dt + dW", "Did you mean x?"},
      {"dx = -x * dt + @dw", "Did you mean dW?"},
      {"dx = @-x + dW", "no dt or dW"},
      {"dx = dt + @gamma * x", "no dt or dW"},
      {"dx = @-x", "no dt or dW"},
      {"dx = dW@^2", "write dt for dW^2"},
      {"dx = dW @* dt", "linear"},
      {"dx = sqrt(@dt) * x", "can't stand in a function"},
      {"dx = x / @dt", "divisor"},
      {"dx = @sinn(x) * dt", "Did you mean sin?"},
      {"dx = @gamma(x) * dt", "no function"},
      {"dx = @atan2(x) * dt", "takes 2"},
      {"dx = 2 @x * dt", "with *"},
      {"dx = 0@,5 * dW", "decimal point"},
      {"dx = @(x * dt", "never closed"},
      {"dx = x@) * dt", "never opened"},
      {"dx = x * dt +@", "ends too early"},
      {"dx = (0 < x @< 1) * dt", "chained"},
      {"dx = @σ * dW", "ASCII"},
      {"dx = @1e999 * dW", "out of range"},
      {"dx = @normal(0, 1) * dt", "only stand in a start"},
      {"let.a = 1 + @a", "through itself"},
      {"start.y = @t", "changes along the path"},
      {"truth = 2 * @y", "changes along the path"},
      {"observe = @dW", "can't hold dt or dW"},
      {"observe = @gamma", "no variable"},
      {"@start.yy = 1", "The variables are: y."},
      {"@dy = dt", "set twice"},
      {"@dgamma = dt", "defined twice"},
      {"@let.pi = 3", "built in"},
      {"@dt = 0.1", "[path]"},
      {"@sigma = 1", "under [grid]"}};
  for (const auto& [marked, mend] : cases) {
    const std::string line = replace_all(marked, "@", "");
    const std::string text = refusal_of("dy = dW\n" + line, "gamma = 1");
    check_mentions(text, "line 2: ");
    check_mentions(text, mend);
    check_mentions(text, fmt::format("\n  {}\n  {}^", line, std::string(marked.find('@'), ' ')));
  }
}

BOOST_AUTO_TEST_CASE(each_limit_is_reached_and_then_refused) {
  const auto check = [](std::size_t limit, std::string_view words, auto model) {
    BOOST_TEST(refusal_of(model(limit)) == "(accepted)");
    check_mentions(refusal_of(model(limit + 1)), words);
  };
  check(equations::deepest_nesting, "nest",
        [](std::size_t n) { return "dx = " + std::string(n, '(') + "dt" + std::string(n, ')'); });
  check(equations::longest_formula, "characters",
        [](std::size_t n) { return "dx = " + std::string(n - 2, '-') + "dt"; });
  check(equations::longest_name, "no name",
        [](std::size_t n) { return "d" + std::string(n, 'x') + " = dt"; });
  check(equations::most_variables, "variables", [](std::size_t n) { return repeated(n, "dx{} = dW\n"); });
  check(equations::most_noises, "noises", [](std::size_t n) { return "dx = dt" + repeated(n, "+dW{}"); });
  check(equations::most_lines, "lines",
        [](std::size_t n) { return "dx = dt\n" + repeated(n - 1, "let.a{} = 1\n"); });
  check_mentions(refusal_of("dx = dt", repeated(equations::most_parameters + 1, "p{} = 1\n")), "parameters");
  check_mentions(refusal_of("dx = dt\n" + repeated(30, "let.a{} = x" + repeated(4000, "*x") + "\n")),
                 "operations");
}

BOOST_AUTO_TEST_CASE(spelling_and_order_leave_the_equations_as_they_are) {
  const auto text_of = [](std::string_view model) { return system_of(model).equations_text; };
  const std::string plain = text_of("dx = -sin(x)^2 * dt + a * dW\nlet.a = 0.5");
  BOOST_TEST(text_of("LET.a=5e-1\nstart.x = 0.0\ndx=-SIN (x)**2*dt+a*dW\nlet.unused = 1") == plain);
  BOOST_TEST(text_of("dx = -sin(x)^2 * dt + a * dW\nlet.a = 0.5000000000000001") != plain);
  BOOST_TEST(text_of("dx = -sin(x)^2 * dt + a * dW\nlet.a = 0.5\nstart.x = 1") != plain);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace monorun::testing
