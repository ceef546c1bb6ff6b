#include "equations/calls.hpp"

#include <algorithm>
#include <map>

#include "base/numbers.hpp"

namespace monorun::equations {
namespace {

// Those that are made of the graph's own operations, with the number of their arguments.
const std::map<std::string_view, std::size_t> composed{{"abs", 1}, {"sqrt", 1},   {"sign", 1},    {"min", 2},
                                                       {"max", 2}, {"normal", 2}, {"uniform", 2}, {"if", 3}};

// Also by NumPy's names, such as arctan.
std::optional<Function> vector_function(std::string_view name) {
  if (name == "ln") return Function::log;
  const std::string plain = name.starts_with("arc") ? "a" + std::string(name.substr(3)) : std::string(name);
  const auto* found = std::ranges::find(names_of<Function>, plain);
  if (found == names_of<Function>.end()) return std::nullopt;
  return static_cast<Function>(found - names_of<Function>.begin());
}

// Box-Muller.
NodeId standard_normal(Graph& graph, const std::function<NodeId()>& new_uniform) {
  const NodeId logarithm = graph.call(Function::log, new_uniform());
  const NodeId angle = graph.multiply(new_uniform(), graph.constant(2 * pi));
  const NodeId radius = graph.apply(Op::sqrt, {graph.multiply(logarithm, graph.constant(-2))});
  return graph.multiply(radius, graph.call(Function::cos, angle));
}

}  // namespace

const std::vector<std::string>& function_names() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> all(names_of<Function>.begin(), names_of<Function>.end());
    for (const auto& function : composed) all.emplace_back(function.first);
    return all;
  }();
  return names;
}

std::optional<std::size_t> arguments_of(std::string_view name) {
  if (const auto function = vector_function(name)) return takes_two(*function) ? 2 : 1;
  return composed.contains(name) ? std::optional(composed.at(name)) : std::nullopt;
}

NodeId apply_function(std::string_view name, NodeId a, NodeId b, Graph& graph,
                      const std::function<NodeId()>& new_uniform) {
  if (name == "pow") return graph.power(a, b);
  if (const auto function = vector_function(name)) return graph.call(*function, a, b);
  if (name == "abs" || name == "sqrt") return graph.apply(name == "abs" ? Op::abs : Op::sqrt, {a});
  if (name == "min" || name == "max") return graph.apply(name == "min" ? Op::min : Op::max, {a, b});
  if (name == "normal") return graph.add(a, graph.multiply(b, standard_normal(graph, new_uniform)));
  if (name == "uniform") return graph.add(a, graph.multiply(graph.subtract(b, a), new_uniform()));
  // sign, which leaves 0 and NaN as they are.
  const NodeId zero = graph.constant(0);
  const NodeId below = graph.apply(Op::select, {graph.apply(Op::less, {a, zero}), graph.constant(-1), a});
  return graph.apply(Op::select, {graph.apply(Op::less, {zero, a}), graph.constant(1), below});
}

}  // namespace monorun::equations
