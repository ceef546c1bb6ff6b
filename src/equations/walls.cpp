#include "equations/walls.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "equations/bundle.hpp"

namespace monorun::equations {

void check_walls(const System& system) {
  for (const System::Wall& wall : system.walls) {
    if (std::ranges::count(system.noise, wall.variable, &System::NoiseTerm::variable) > 0) continue;
    const auto is_another = [&](std::size_t state) {
      return state != wall.variable && state != system.time();
    };
    if (std::ranges::none_of(system.graph.inputs_of({system.drift[wall.variable]}, Op::state), is_another))
      continue;
    refuse_key(wall.line,
               fmt::format("{0} has no noise of its own, and a wall does not reverse a velocity. Add a steep "
                           "force to the velocity's equation, as 1e4 * max(-{0}, 0) * dt for a wall at 0.",
                           system.variables[wall.variable]));
  }
}

NodeId within(Graph& graph, NodeId value, NodeId low, NodeId high) {
  if (!graph.is(low, -infinity)) value = graph.apply(Op::max, {value, low});
  return graph.is(high, infinity) ? value : graph.apply(Op::min, {value, high});
}

void keep_within_walls(System& system) {
  if (system.walls.empty()) return;
  Graph& graph = system.graph;
  Nodes x = inputs(graph, Op::state, system.states().of_an_instant());
  for (const System::Wall& wall : system.walls)
    x[wall.variable] = within(graph, x[wall.variable], wall.low, wall.high);
  const auto inside = [&](const Nodes& roots) {
    return graph.import(graph, roots, [&](const Node& input) {
      return input.op == Op::state ? x[input.index()] : graph.input(input.op, input.index());
    });
  };
  system.drift = inside(system.drift);
  const Nodes coefficients = inside(system.coefficients());
  for (std::size_t i = 0; i < coefficients.size(); ++i) system.noise[i].coefficient = coefficients[i];
}

void check_events(const System& system, std::span<const Axis> axes, const Points& points) {
  Nodes roots;
  for (const System::Wall& wall : system.walls)
    roots.insert(roots.end(), {wall.low, wall.high, system.start[wall.variable]});
  std::vector<const System::Jump*> steady;
  for (const System::Jump& jump : system.jumps) {
    if (!system.graph[jump.rate].varies) roots.push_back(steady.emplace_back(&jump)->rate);
  }
  if (roots.empty()) return;
  const Program program = compile(system.graph, roots, system.parameters + system.draws.size());
  const Machine machine(program, 1);
  // A random start is then NaN, and passes.
  for (std::size_t i = 0; i < system.draws.size(); ++i) machine.fixed(system.parameters + i)[0] = missing;
  for (std::size_t number = 0; number < points.size(); ++number) {
    const Point point = points[number].first(system.parameters);
    set_parameters(machine, {&point, 1});
    machine.set_up();
    machine.run();
    const auto place = [&] { return point.empty() ? "" : " at " + describe_point(axes, point); };
    std::size_t next = 0;
    for (const System::Wall& wall : system.walls) {
      const double low = machine.state(next++)[0];
      const double high = machine.state(next++)[0];
      const double start = machine.state(next++)[0];
      if (!(low < high))
        refuse(wall.line, 0,
               fmt::format("the walls are {} and {}{}. Give the lower one first, and leave room between.",
                           low, high, place()));
      if (start < low || start > high)
        refuse(wall.line, 0,
               fmt::format("the start, {}, lies outside these walls{}. Set start.{} between them.", start,
                           place(), system.variables[wall.variable]));
    }
    for (const System::Jump* jump : steady) {
      if (const double rate = machine.state(next++)[0]; !(rate >= 0 && rate < infinity))
        refuse(jump->line, 0,
               fmt::format("the rate is {}{}. Give a finite one of 0 or more.", rate, place()));
    }
  }
}

}  // namespace monorun::equations
