#include <array>

#include "equations/calls.hpp"
#include "random/normals.hpp"
#include "support/equations.hpp"

namespace monorun::testing {
namespace {

using equations::Op;

constexpr std::size_t variables = 4;
using State = std::array<double, variables>;

// A formula, and its value at one state.
struct Formula {
  std::string text;
  double value;
};

// Small whole numbers and halves keep every operation exact, however it is rearranged or fused: a value has
// at most 2 + 1 bits at depth 0, and depth 4 raises it to the 16th power at most.
Formula random_formula(std::mt19937_64& engine, const State& x, int depth) {  // NOLINT(misc-no-recursion)
  if (depth == 0) {
    const std::size_t i = engine() % (variables + 3);
    if (i < variables) return {fmt::format("x{}", i), x.at(i)};
    return {std::to_string(i - variables), static_cast<double>(i - variables)};
  }
  const auto [a, u] = random_formula(engine, x, depth - 1);
  const auto [b, v] = random_formula(engine, x, static_cast<int>(engine() % depth));
  const std::vector<Formula> choices{{"({0} + {1})", u + v},
                                     {"({0} - {1})", u - v},
                                     {"({0} * {1})", u * v},
                                     {"(-{0} * {1})", -u * v},
                                     {"({1} - -{0})", v + u},
                                     {"({0} / 2)", u / 2},
                                     {"(-{0}^2)", -u * u},
                                     {"abs({0})", std::abs(u)},
                                     {"min({0}, {1})", std::min(u, v)},
                                     {"max({0}, {1})", std::max(u, v)},
                                     {"({0} >= {1})", u >= v ? 1.0 : 0.0},
                                     {"if({0} < 1, {0}, {1})", u < 1 ? u : v}};
  const Formula& chosen = choices[engine() % choices.size()];
  return {fmt::format(fmt::runtime(chosen.text), a, b), chosen.value};
}

// The functions' own kernels meet the C library in simd/functions_test.cpp.
double call(Function function, double a, double b) {
  alignas(64) std::array<double, 8> first{a};
  alignas(64) const std::array<double, 8> second{b};
  kernel_of(function)(first.data(), second.data(), first.data(), first.size());
  return first[0];
}

double plain_result(const equations::Instruction& instruction, double a, double b, double c) {
  switch (instruction.op) {
    case Op::negate: return -a;
    case Op::abs: return std::abs(a);
    case Op::sqrt: return std::sqrt(a);
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return a / b;
    case Op::min: return a < b || std::isnan(a) ? a : b;
    case Op::max: return a > b || std::isnan(a) ? a : b;
    case Op::less: return a < b ? 1 : 0;
    case Op::less_equal: return a <= b ? 1 : 0;
    case Op::equal: return a == b ? 1 : 0;
    case Op::select: return a != 0 ? b : c;
    case Op::function: return call(instruction.function, a, b);
    case Op::product_plus: return std::fma(a, b, c);
    case Op::product_minus: return std::fma(a, b, -c);
    case Op::minus_product: return std::fma(-a, b, c);
    default: return a;
  }
}

// The state after some steps of one path, an instruction and a number at a time.
std::vector<double> plain_path(const equations::Program& program, const Stream& stream, double parameter,
                               double h, std::size_t steps) {
  std::vector<float> normals(divide_up(steps * program.noises, 32) * 32);
  draw_along(stream, 0, normals);
  std::vector<double> registers{parameter, h};
  registers.resize(program.registers);
  for (const auto& [place, value] : program.constants) registers[place] = value;
  const auto run = [&](const std::vector<equations::Instruction>& code, std::size_t step) {
    for (const auto& one : code) {
      const auto [a, b, c] = one.from;
      registers[one.to] = one.op == Op::noise ? normals[step * program.noises + a]
                                              : plain_result(one, registers[a], registers[b], registers[c]);
    }
  };
  run(program.setup, 0);
  for (std::size_t step = 0; step < steps; ++step) run(program.step, step);
  return {&registers[2], &registers[2] + program.states};
}

BOOST_AUTO_TEST_SUITE(equations_machine)

BOOST_AUTO_TEST_CASE(a_step_of_random_equations_is_what_they_say) {
  std::mt19937_64 engine(1);
  for (int round = 0; round < 2000; ++round) {
    State x;
    for (double& value : x) value = static_cast<double>(engine() % 7) - 3;
    State expected = x;
    std::string model;
    for (std::size_t i = 0; i < variables; ++i) {
      const Formula drift = random_formula(engine, x, static_cast<int>(engine() % 5));
      model += fmt::format("dx{} = {} * dt\n", i, drift.text);
      expected.at(i) += drift.value;
    }
    const equations::Dynamics dynamics(system_of(model), equations::Scheme::euler);
    const equations::Machine machine = stepper(dynamics, 1);
    for (std::size_t i = 0; i < variables; ++i) machine.state(i)[5] = x.at(i);
    machine.run();
    for (std::size_t i = 0; i < variables; ++i)
      BOOST_REQUIRE_MESSAGE(machine.state(i)[5] == expected.at(i), model);
  }
}

BOOST_AUTO_TEST_CASE(the_chance_of_a_crossing_is_that_of_a_brownian_bridge) {
  equations::Graph graph;
  const equations::Nodes in = inputs(graph, Op::fixed, 3);
  const equations::Program program = compile(graph, {graph.apply(Op::crossing, {in[0], in[1], in[2]})}, 3);
  const auto chance = [&](double a, double b, double c) {
    return alike_on_each_target([&] {
      const equations::Machine machine(program, 8);
      for (std::size_t i = 0; const double value : {a, b, c}) machine.fixed(i++)[3] = value;
      machine.set_up();
      machine.run();
      return std::vector{machine.state(0)[3]};
    })[0];
  };
  // Taylor's remainder is u^4 / 24 at u = q / 16, and the 16th power makes that q^4 e^-q / 98304: under 5e-5
  // at q = 4, and under 6e-5 with the next term.
  for (int i = 0; i < 250; ++i) BOOST_TEST(std::abs(chance(0.05 * i, 0.5, 4) - std::exp(-0.1 * i)) < 6e-5);
  BOOST_TEST(chance(1, -1, 1e300) == 1);
  BOOST_TEST(chance(1, 1, 1e300) == 0);
  BOOST_TEST(chance(0, 1, 1e300) == 1);
}

BOOST_AUTO_TEST_CASE(each_lane_has_the_bits_of_a_plain_loop) {
  std::string model =
      "dx = (min(y, p) - max(x, -1) / (1 + abs(y)) + sin(t)) * dt + sqrt(1 + x^2) * dW1\n"
      "dy = if(x <= y, x * y - 1, (x == 0) - y * sign(x)) * dt + dW2 - 0.5 * dW3\n"
      "dlost = log(p - 20) * dt\n"
      "dz = -z * dt";
  for (const std::string_view name : names_of<Function>) {
    model += fmt::format(" + {}({} + tanh(x)^2 / 2{}) * dt", name, name == "acosh" ? 1.1 : 0.1,
                         equations::arguments_of(name) == 2 ? ", 1 + p" : "");
  }
  constexpr std::size_t steps = 150;  // past the first round of normals
  for (const auto scheme : {equations::Scheme::euler, equations::Scheme::platen}) {
    const equations::Dynamics dynamics(system_of(model, "p = 1"), scheme);
    for (const std::size_t lanes : {1, 8, 9, 17, 32}) {
      Points values(lanes, 1);
      std::vector<Point> points;
      std::vector<Stream> streams;
      std::vector<double> expected;
      for (std::uint32_t lane = 0; lane < lanes; ++lane) {
        values[lane][0] = lane;
        streams.push_back(stream_of(dynamics.system, 1, points.emplace_back(values[lane]), lane));
        std::ranges::copy(plain_path(dynamics.step, streams.back(), lane, 0.01, steps),
                          std::back_inserter(expected));
      }
      BOOST_TEST((std::isnan(expected[0]) && std::isnormal(expected[3])));
      on_each_target([&] {
        equations::Bundle bundle(dynamics, dynamics.step, points, streams, std::array{0.01}, to_the_end);
        BOOST_TEST((bundle.advance(7) && bundle.advance(steps - 7)));
        std::vector<double> found;
        for (std::size_t i = 0; i < expected.size(); ++i)
          found.push_back(bundle.state(i % dynamics.step.states)[i / dynamics.step.states]);
        BOOST_TEST(same_bits(found, expected));
      });
    }
  }
}

BOOST_AUTO_TEST_CASE(random_starts_have_their_laws_and_are_independent) {
  const equations::Dynamics dynamics(
      system_of("da = 0\ndb = 0\ndc = 0\nstart.a = normal(1, 2)\nstart.b = uniform(-1, 3)\n"
                "start.c = a + normal(0, 1) - normal(0, 1)"),
      equations::Scheme::euler);
  std::vector<std::vector<double>> terms(7);
  for (std::uint32_t replicate = 0; replicate < 10000; ++replicate) {
    const equations::Bundle bundle(dynamics, dynamics.step, {Point()},
                                   {stream_of(dynamics.system, 1, {}, replicate)}, std::array{1.0},
                                   to_the_end);
    const double a = bundle.state(0)[0] - 1;
    const double b = bundle.state(1)[0] - 1;
    const double c = bundle.state(2)[0] - 1;
    const std::array centred{a, b, a * a - 4, b * b - 4.0 / 3, a * b, a * c - 4, c * c - 6};
    for (std::size_t i = 0; i < terms.size(); ++i) terms[i].push_back(centred.at(i));
  }
  for (const auto& values : terms) BOOST_TEST(z_score(values, 0) < z_limit);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace monorun::testing
