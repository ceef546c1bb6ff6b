#include "equations/dynamics.hpp"

#include <algorithm>

namespace monorun::equations {
namespace {

Program compile_step(const System& system, Scheme scheme) {
  Graph graph;
  const NodeId h = graph.input(Op::fixed, system.parameters);
  const NodeId count = graph.input(Op::state, system.time());
  // Counting keeps the time exact, where a sum of steps would drift.
  const Instant now{inputs(graph, Op::state, system.variables.size()), graph.multiply(count, h)};
  Nodes next = advance(graph, system, scheme, now, h, inputs(graph, Op::noise, system.noises));
  next.push_back(graph.reached(next)[count] ? graph.add(count, graph.constant(1)) : count);
  return compile(graph, next, system.parameters + 1, system.noises);
}

Program compile_observe(const System& system, const std::vector<std::size_t>& observed) {
  Graph graph;
  Nodes next = inputs(graph, Op::state, 2 + observed.size());
  next[0] = graph.import(system.graph, {system.observe}, [&](const Node& input) {
    if (input.op == Op::fixed) return graph.input(Op::fixed, input.index());
    return next[input.index() == system.time()
                    ? 1
                    : 2 + (std::ranges::lower_bound(observed, input.index()) - observed.begin())];
  })[0];
  return compile(graph, next, system.parameters);
}

std::vector<std::size_t> variables_in(const System& system, NodeId expression) {
  std::vector<std::size_t> states = system.graph.inputs_of({expression}, Op::state);
  std::erase(states, system.time());
  return states;
}

}  // namespace

Nodes inputs(Graph& graph, Op op, std::size_t count, std::size_t first) {
  Nodes nodes;
  for (std::size_t i = 0; i < count; ++i) nodes.push_back(graph.input(op, first + i));
  return nodes;
}

Dynamics::Dynamics(System equations, Scheme chosen)
    : system(std::move(equations)),
      scheme(chosen),
      step(compile_step(system, scheme)),
      start(compile(system.graph, system.start, system.parameters + system.draws.size())),
      truth(compile(system.graph, {system.truth}, system.parameters)),
      observed(variables_in(system, system.observe)),
      observe(compile_observe(system, observed)) {}

Stream stream_of(const System& system, std::uint64_t seed, Point point, std::uint32_t replicate) {
  std::vector<double> by_name;
  for (const std::size_t parameter : system.parameters_by_name) by_name.push_back(point[parameter]);
  return make_stream(seed, by_name, replicate);
}

}  // namespace monorun::equations
