#include "ensemble/forcing.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/moments.hpp"
#include "equations/bundle.hpp"

namespace monorun::ensemble {
namespace {

using equations::NodeId;
using equations::Nodes;
using equations::Op;

constexpr std::size_t times_a_window = 4096;
// The root mean square miss, over the spread of the forcing. The pilot refines the step from there.
constexpr double largest_miss = 0.5;
constexpr double most_for_forcing = 1U << 20U;

// The largest parts of the formulas that vary with the time and with no variable.
Nodes forcings_in(const equations::System& system) {
  Nodes roots = system.coefficients();
  roots.insert(roots.end(), system.drift.begin(), system.drift.end());
  roots.insert(roots.end(), system.integrands.begin(), system.integrands.end());
  for (const equations::System::Jump& jump : system.jumps) roots.push_back(jump.rate);
  if (system.stop) roots.push_back(system.stop->holds);
  const std::vector<bool> needed = system.graph.reached(roots);
  std::vector<bool> reads_variable(needed.size());
  std::set<NodeId> found(roots.begin(), roots.end());
  for (NodeId id = 0; id < needed.size(); ++id) {
    const equations::Node& node = system.graph[id];
    reads_variable[id] =
        (node.op == Op::state && node.index() != system.time()) ||
        std::ranges::any_of(node.used(), [&](NodeId operand) { return reads_variable[operand]; });
    if (needed[id] && reads_variable[id]) found.insert(node.used().begin(), node.used().end());
  }
  std::erase_if(found, [&](NodeId id) { return reads_variable[id] || !system.graph[id].varies; });
  return {found.begin(), found.end()};
}

// Its states are a time, and for each forcing its value then, and how far that is from the line between the
// steps.
equations::Program compile_misses(const equations::System& system, const Nodes& forcings) {
  equations::Graph graph;
  const NodeId t = graph.input(Op::state, 0);
  const NodeId h = graph.input(Op::fixed, system.parameters);
  const auto at = [&](NodeId time) {
    return graph.import(system.graph, forcings, [&](const equations::Node& input) {
      return input.op == Op::state ? time : graph.input(Op::fixed, input.index());
    });
  };
  const NodeId steps = graph.call(Function::floor, graph.divide(t, h));
  const NodeId share = graph.subtract(graph.divide(t, h), steps);
  const Nodes now = at(t);
  const Nodes before = at(graph.multiply(steps, h));
  const Nodes after = at(graph.multiply(graph.add(steps, graph.constant(1)), h));
  Nodes next{t};
  for (std::size_t i = 0; i < now.size(); ++i) {
    const NodeId line = graph.add(before[i], graph.multiply(share, graph.subtract(after[i], before[i])));
    next.insert(next.end(), {now[i], graph.subtract(now[i], line)});
  }
  return compile(graph, next, system.parameters + 1);
}

bool sees_all(const equations::Machine& machine, std::size_t forcings, double window) {
  std::vector<Moments> moments(2 * forcings);
  for (std::size_t first = 0; first < times_a_window; first += machine.lanes()) {
    // The golden ratio has no period in common with any forcing.
    for (std::size_t lane = 0; lane < machine.lanes(); ++lane)
      machine.state(0)[lane] =
          window * std::fmod(static_cast<double>(first + lane + 1) * std::numbers::phi, 1.0);
    machine.run();
    for (std::size_t i = 0; i < moments.size(); ++i) {
      for (const double value : machine.state(1 + i)) moments[i].add(std::isfinite(value) ? value : missing);
    }
  }
  for (std::size_t i = 0; i < moments.size(); i += 2) {
    const double rounding = 1e-9 * std::abs(moments[i].mean());
    if (moments[i].sd() > rounding && moments[i + 1].rmse(0) > largest_miss * moments[i].sd()) return false;
  }
  return true;
}

}  // namespace

double substeps_for_forcing(const equations::System& system, Point point, double dt, double duration) {
  const Nodes forcings = forcings_in(system);
  if (forcings.empty()) return 1;
  const equations::Program program = compile_misses(system, forcings);
  const equations::Machine machine(program, equations::most_lanes);
  equations::set_parameters(machine, {&point, 1});
  double substeps = 1;
  // Ever earlier windows, as the duration may only be a generous limit.
  for (int quarterings = 0; std::ldexp(duration, -2 * quarterings) > dt / 4 && substeps < most_for_forcing;) {
    std::ranges::fill(machine.fixed(system.parameters), dt / substeps);
    machine.set_up();
    if (sees_all(machine, forcings.size(), std::ldexp(duration, -2 * quarterings))) {
      ++quarterings;
    } else {
      substeps *= 2;
    }
  }
  return substeps;
}

}  // namespace monorun::ensemble
