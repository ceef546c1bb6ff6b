#include "equations/ring_down.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace monorun::equations {
namespace {

// A stationary variance is inversely proportional to the rate, and may be this far off.
constexpr double rate_tolerance = 0.005;
// With 16 paths, chance exceeds so many standard errors once in a million times.
constexpr double rate_errors = 8;
constexpr std::size_t pieces = 32;  // of a block, each with its weight
constexpr std::size_t shortest_block = 8 * pieces;

// The state has each of these for each variable, and then the number of steps.
enum SwingPart : std::size_t { fine_end, coarse_end, fine_way, coarse_way, swing_parts };

Program compile_ring_down(const System& system, Scheme scheme) {
  Graph graph;
  const std::size_t n = system.variables.size();
  const Nodes old = inputs(graph, Op::state, swing_parts * n + 1);
  const NodeId h = graph.input(Op::fixed, system.parameters);
  const NodeId half = graph.multiply(h, graph.constant(0.5));
  const NodeId t = graph.multiply(old.back(), h);
  const auto step = [&](const Instant& from, NodeId by) {
    return advance(graph, system, scheme, from, by, {});
  };
  Nodes next = step({step({inputs(graph, Op::state, n), t}, half), graph.add(t, half)}, half);
  std::ranges::copy(step({inputs(graph, Op::state, n, n), t}, h), std::back_inserter(next));
  for (std::size_t i = 0; i < 2 * n; ++i)
    next.push_back(graph.add(old[2 * n + i], graph.apply(Op::abs, {graph.subtract(next[i], old[i])})));
  next.push_back(graph.add(old.back(), graph.constant(1)));
  return compile(graph, next, system.parameters + 1);
}

using Lanes = std::array<double, trial_paths>;

// The logarithm of how far each variable moves in a block, first at the half step and then at the whole.
// Smooth weights keep a part of a swing from counting. NaN where only rounding is left. Empty if abandoned.
std::vector<Lanes> log_motion(Bundle& bundle, std::size_t variables, std::size_t steps) {
  std::vector<Lanes> motion(2 * variables);
  for (std::size_t piece = 0; piece < pieces; ++piece) {
    if (!bundle.advance(steps / pieces)) return {};
    const double height = 4 * static_cast<double>((piece + 1) * (pieces - piece)) / square(pieces + 1.0);
    const double weight = height * height * height;
    for (std::size_t i = 0; i < motion.size(); ++i) {
      for (std::size_t lane = 0; lane < trial_paths; ++lane)
        motion[i][lane] += weight * std::exchange(bundle.state(2 * variables + i)[lane], 0);
    }
  }
  for (std::size_t i = 0; i < motion.size(); ++i) {
    for (std::size_t lane = 0; lane < trial_paths; ++lane) {
      const double rounding = 1e-11 * static_cast<double>(steps) * std::abs(bundle.state(i)[lane]) + 1e-250;
      motion[i][lane] = motion[i][lane] > rounding ? motion[i][lane] : missing;
    }
    // Our own logarithm, as the C library's may differ between nodes.
    alignas(64) Lanes aligned = motion[i];
    kernel_of(Function::log)(aligned.data(), aligned.data(), aligned.data(), trial_paths);
    motion[i] = aligned;
  }
  return motion;
}

}  // namespace

RingDown::RingDown(const Dynamics& dynamics)
    : dynamics_(dynamics), program_(compile_ring_down(dynamics.system, dynamics.scheme)) {}

std::optional<double> RingDown::run(const Trial& trial, const KeepGoing& keep_going) const {
  const std::size_t n = dynamics_.system.variables.size();
  Bundle noisy = trial.bundle(dynamics_, dynamics_.step, keep_going);
  if (!noisy.advance(static_cast<std::uint64_t>(trial.steps))) return std::nullopt;
  Bundle bundle = trial.bundle(dynamics_, program_, keep_going);
  for (std::size_t i = 0; i < 2 * n; ++i) std::ranges::copy(noisy.state(i % n), bundle.state(i).begin());
  std::ranges::fill(bundle.state(swing_parts * n), trial.steps);
  double worst = 0;
  for (std::size_t block = shortest_block; static_cast<double>(2 * block) <= trial.steps; block *= 4) {
    const std::vector<Lanes> before = log_motion(bundle, n, block);
    const std::vector<Lanes> after = log_motion(bundle, n, block);
    if (before.empty() || after.empty()) return std::nullopt;
    for (std::size_t i = 0; i < n; ++i) {
      Lanes errors{};
      double decay = 0;
      for (std::size_t lane = 0; lane < trial_paths; ++lane) {
        errors[lane] = (after[n + i][lane] - before[n + i][lane]) - (after[i][lane] - before[i][lane]);
        decay += (after[i][lane] - before[i][lane]) / trial_paths;
      }
      decay = std::max(std::abs(decay), static_cast<double>(block) / trial.path_steps);
      worst = std::fmax(worst, mean_beyond_chance(errors, rate_errors) / decay / rate_tolerance);
    }
  }
  return worst;
}

}  // namespace monorun::equations
