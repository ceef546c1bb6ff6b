#include "equations/stop.hpp"

#include <algorithm>

#include <fmt/format.h>

#include <set>

#include "equations/derivative.hpp"
#include "equations/dynamics.hpp"

namespace monorun::equations {
namespace {

bool is_joint(const Node& node) {
  return node.op == Op::min || node.op == Op::max || node.op == Op::multiply;
}

// The node that compares, which for != lies below. Empty if it is no comparison.
std::optional<Node> comparison_at(const Graph& graph, NodeId id) {
  const Node& node = graph[id];
  if (node.op == Op::less || node.op == Op::less_equal || node.op == Op::equal) return node;
  const bool is_unequal =
      node.op == Op::subtract && graph.is(node.operands[0], 1) && graph[node.operands[1]].op == Op::equal;
  return is_unequal ? std::optional(graph[node.operands[1]]) : std::nullopt;
}

std::set<NodeId> parts_of(const Graph& graph, NodeId root) {
  std::set<NodeId> parts{root};
  for (Nodes open{root}; !open.empty();) {
    const Node& node = graph[open.back()];
    open.pop_back();
    for (const NodeId operand : is_joint(node) ? node.used() : std::span<const NodeId>()) {
      if (parts.insert(operand).second) open.push_back(operand);
    }
  }
  return parts;
}

void add_noise(System& system, Boundary& boundary) {
  Graph& graph = system.graph;
  boundary.across.assign(system.variables.size(), graph.constant(0));
  for (std::size_t noise = 0; noise < system.noises; ++noise) {
    const Nodes push = system.push_of(noise);
    const NodeId share = derivatives(graph, {boundary.distance}, push)[0];
    if (graph.is(share, 0)) continue;
    boundary.variance =
        graph.add(boundary.variance.value_or(graph.constant(0)), graph.multiply(share, share));
    for (std::size_t i = 0; i < push.size(); ++i) {
      if (!graph.is(push[i], 0))
        boundary.across[i] = graph.add(boundary.across[i], graph.multiply(push[i], share));
    }
  }
}

Boundary boundary_of(System& system, NodeId id, const Node& comparison) {
  Graph& graph = system.graph;
  const NodeId left = comparison.operands[0];
  const NodeId right = comparison.operands[1];
  Boundary boundary{id, comparison.op != Op::equal, graph.subtract(left, right),
                    graph.add(graph.apply(Op::abs, {left}), graph.apply(Op::abs, {right}))};
  const StateNumbers states = system.states();
  boundary.slope = derivatives(graph, {boundary.distance},
                               inputs(graph, Op::state, states.of_an_instant(), states.direction(0)))[0];
  add_noise(system, boundary);
  return boundary;
}

}  // namespace

bool is_condition(const Graph& graph, NodeId node) {
  return std::ranges::all_of(parts_of(graph, node), [&](NodeId part) {
    return is_joint(graph[part]) || comparison_at(graph, part);
  });
}

Stop read_stop(System& system, NodeId holds, const Line& line) {
  if (!is_condition(system.graph, holds))
    refuse(line, 0, "stop needs a comparison, or several that `and` and `or` join, as in x > 1 or x < -2.");
  if (!system.graph[holds].varies)
    refuse(line, 0, "this holds always or never. Compare a variable, as in x > 1.");
  Stop stop{holds, {}, {}};
  for (const NodeId part : parts_of(system.graph, holds)) {
    const std::optional<Node> comparison = comparison_at(system.graph, part);
    if (!comparison) {
      stop.joints.push_back(part);
      continue;
    }
    if (stop.boundaries.size() == most_boundaries)
      refuse(line, 0,
             fmt::format("stop may have {} comparisons. Join some with min or max.", most_boundaries));
    const Boundary& boundary = stop.boundaries.emplace_back(boundary_of(system, part, *comparison));
    if (boundary.is_surface && !boundary.variance && system.is_noisy(boundary.distance))
      refuse(line, 0,
             "a step function hides how far the boundary is, so crossings between two steps would be missed. "
             "Compare the variables themselves, as in x > 1 or x < -1.");
    // A step lands on no given value, unless only jumps change it.
    Nodes motion = system.drift;
    motion.push_back(system.graph.constant(1));
    const bool glides =
        boundary.variance || !system.graph.is(derivatives(system.graph, {boundary.distance}, motion)[0], 0);
    if (!boundary.is_surface && glides)
      refuse(line, std::min({line.value.find("=="), line.value.find("!="), line.value.size()}),
             "no step lands exactly on a value. Write >= or <= for the side that the path comes to.");
  }
  return stop;
}

}  // namespace monorun::equations
