#include <array>

#include "random/normals.hpp"
#include "support/equations.hpp"

namespace monorun::testing {
namespace {

using equations::Dynamics;
using equations::Scheme;
using Variables = std::vector<double>;

// An error C h^p (1 + c h) shows the order p + c h / (2 ln 2). All rates here are near 1, and h is at most
// 1/8, which leaves 0.25 for c up to 2.7. The orders to tell apart differ by 0.5 or more.
constexpr double order_tolerance = 0.25;

// The mean of f after some steps from x = 1, with no sampling error: over all paths whose normals are 0 or
// +-sqrt(3). Those have the first five moments right, which is all that weak order 2 uses.
double mean_over_tree(const Dynamics& dynamics, double time, std::size_t steps,
                      double (*f)(const Variables&)) {
  const equations::Machine machine = stepper(dynamics, time / static_cast<double>(steps));
  const std::size_t noises = dynamics.system.noises;
  Variables start(dynamics.step.states, 1);
  start.back() = 0;
  std::vector<std::pair<double, Variables>> leaves{{1, start}};
  std::vector<float> normals(noises * max_lanes);
  for (std::size_t step = 0; step < steps; ++step) {
    std::vector<std::pair<double, Variables>> next;
    for (std::size_t branch = 0; static_cast<double>(branch) < std::pow(3, noises); ++branch) {
      double chance = 1;
      for (std::size_t noise = 0, digits = branch; noise < noises; ++noise, digits /= 3) {
        normals[noise * max_lanes] = (static_cast<float>(digits % 3) - 1) * std::sqrt(3.0F);
        chance *= digits % 3 == 1 ? 2.0 / 3 : 1.0 / 6;
      }
      for (auto [weight, x] : leaves) {
        for (std::size_t i = 0; i < x.size(); ++i) machine.state(i)[0] = x[i];
        machine.run(1, {normals.data(), 0});
        for (std::size_t i = 0; i < x.size(); ++i) x[i] = machine.state(i)[0];
        next.emplace_back(weight * chance, std::move(x));
      }
    }
    leaves = std::move(next);
  }
  double mean = 0;
  for (const auto& [weight, x] : leaves) mean += weight * f(x);
  return mean;
}

struct Solved {
  std::string model;
  double time;
  std::size_t steps;
  double (*f)(const Variables&);
  double mean;
};

void check_weak_order(const Solved& solved, Scheme scheme, double order) {
  const Dynamics dynamics(system_of(solved.model), scheme);
  const auto error = [&](std::size_t steps) {
    return mean_over_tree(dynamics, solved.time, steps, solved.f) - solved.mean;
  };
  const double found = std::log2(error(solved.steps) / error(2 * solved.steps));
  BOOST_TEST(std::abs(found - order) < order_tolerance,
             solved.model << ": " << name_of(scheme) << " has the weak order " << found);
}

// The root mean square error at t = 1 of dx = x / 2 dt + sqrt(1 + x^2) dW, whose solution is sinh(W).
double strong_error(Scheme scheme, std::size_t steps) {
  const Dynamics dynamics(system_of("dx = x / 2 * dt + sqrt(1 + x^2) * dW"), scheme);
  const double h = 1 / static_cast<double>(steps);
  std::vector<float> normals(steps * max_lanes);
  double squares = 0;
  for (std::uint32_t path = 0; path < 20000; ++path) {
    const equations::Machine machine = stepper(dynamics, h);
    draw_across(std::array{stream_of(dynamics.system, 1, {}, path)}, 0, normals);
    machine.run(steps, {normals.data(), 0});
    double w = 0;
    for (std::size_t step = 0; step < steps; ++step) w += std::sqrt(h) * normals[step * max_lanes];
    squares += square(std::asinh(machine.state(0)[0]) - w);
  }
  return std::sqrt(squares / 20000);
}

BOOST_AUTO_TEST_SUITE(equations_scheme)

BOOST_AUTO_TEST_CASE(without_noise_the_orders_are_1_2_and_4) {
  const Solved solved{"dx = cos(t) * x * dt", 1, 16, [](const Variables& x) { return x[0]; },
                      std::exp(std::sin(1))};
  check_weak_order(solved, Scheme::euler, 1);
  check_weak_order(solved, Scheme::platen, 2);
  check_weak_order(solved, Scheme::rk4, 4);
}

BOOST_AUTO_TEST_CASE(with_noise_the_weak_orders_are_1_and_2) {
  const auto first_squared = [](const Variables& x) { return square(x[0]); };
  const auto product = [](const Variables& x) { return x[0] * x[1]; };
  const double e = std::exp(1);
  const std::vector<Solved> cases{
      {"dx = -x * dt + dW", 0.5, 5, first_squared, (1 + 1 / e) / 2},
      {"dx = x * dt / 2 + x * dW", 0.5, 5, first_squared, e},
      {"dx = x / 2 * dt + sqrt(1 + x^2) * dW", 0.5, 5, first_squared, (3 * e - 1) / 2},
      {"dx = exp(t) * dW", 0.5, 5, first_squared, (1 + e) / 2},
      {"dv = -v * dt + dW\ndx = v * dt", 0.5, 5, product,
       1.5 / std::sqrt(e) - 0.5 / e + 0.5 - 0.5 / std::sqrt(e)},
      {"dx = x * dt + x * dW\ndy = y * dW / 2", 0.5, 5, product, std::exp(0.75)},
      {"dx = x * dt + x * dW1\ndy = y * dt + dW2", 0.25, 3, product, std::sqrt(e)}};
  for (const Solved& solved : cases) {
    check_weak_order(solved, Scheme::euler, 1);
    check_weak_order(solved, Scheme::platen, 2);
  }
}

// 20,000 paths give each error to about 1%, and so the order to 0.02.
BOOST_AUTO_TEST_CASE(the_strong_orders_are_a_half_and_1) {
  for (const auto& [scheme, order] : {std::pair(Scheme::euler, 0.5), std::pair(Scheme::platen, 1.0)}) {
    const double found = std::log2(strong_error(scheme, 16) / strong_error(scheme, 32));
    BOOST_TEST(std::abs(found - order) < order_tolerance, name_of(scheme)
                                                              << " has the strong order " << found);
  }
}

BOOST_AUTO_TEST_CASE(the_default_is_the_highest_order_that_the_noise_allows) {
  const auto best = [](std::string_view model) { return name_of(best_scheme(system_of(model))); };
  BOOST_TEST(best("dx = -x * dt") == "rk4");
  BOOST_TEST(best("dx = dW1 + t * dW2\ndy = dW1") == "platen");
  BOOST_TEST(best("dx = y * dW\ndy = x * dW") == "platen");
  BOOST_TEST(best("dx = y * dW1\ndy = x * dt\ndz = z * dW2") == "platen");
  BOOST_TEST(best("dx = y * dW1\ndy = dW2") == "euler");
  BOOST_TEST(best("dx = x * dW1 + dW2") == "euler");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace monorun::testing
