#include "equations/graph.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/numbers.hpp"

namespace monorun::equations {
namespace {

// Up to here, products are faster than pow and lose only a few ulp.
constexpr double largest_whole_power = 16;

}  // namespace

std::size_t Graph::Hash::operator()(const Key& key) const {
  return mix_bits(key[0] + mix_bits(key[1] + mix_bits(key[2])));
}

NodeId Graph::intern(Node node) {
  node.varies = node.op == Op::state || node.op == Op::noise ||
                std::ranges::any_of(node.used(), [&](NodeId id) { return nodes_[id].varies; });
  const auto pair = [](std::uint64_t high, std::uint64_t low) { return high << 32U | low; };
  const Key key{
      pair(256 * static_cast<unsigned>(node.op) + static_cast<unsigned>(node.function), node.operands[0]),
      pair(node.operands[1], node.operands[2]), std::bit_cast<std::uint64_t>(node.value)};
  const auto [found, is_new] = ids_.emplace(key, nodes_.size());
  if (is_new) nodes_.push_back(node);
  return found->second;
}

std::optional<double> Graph::value_of(NodeId id) const {
  return nodes_[id].op == Op::constant ? std::optional(nodes_[id].value) : std::nullopt;
}

std::optional<NodeId> Graph::negated(NodeId id) const {
  return nodes_[id].op == Op::negate ? std::optional(nodes_[id].operands[0]) : std::nullopt;
}

NodeId Graph::constant(double value) { return intern({.value = value}); }

NodeId Graph::input(Op op, std::size_t index) {
  return intern({.op = op, .value = static_cast<double>(index)});
}

NodeId Graph::apply(Op op, std::initializer_list<NodeId> operands) {
  Node node{.op = op, .count = static_cast<std::uint8_t>(operands.size())};
  std::ranges::copy(operands, node.operands.begin());
  return intern(node);
}

NodeId Graph::call(Function function, NodeId a, NodeId b) {
  const bool two = takes_two(function);
  return intern({.op = Op::function,
                 .function = function,
                 .count = static_cast<std::uint8_t>(two ? 2 : 1),
                 .operands = {a, two ? b : 0}});
}

template <class Fold>
NodeId Graph::arithmetic(Op op, NodeId a, NodeId b, Fold fold) {
  const auto left = value_of(a);
  const auto right = value_of(b);
  return left && right ? constant(fold(*left, *right)) : apply(op, {a, b});
}

NodeId Graph::negate(NodeId a) {
  if (const auto value = value_of(a)) return constant(-*value);
  const auto inner = negated(a);
  return inner ? *inner : apply(Op::negate, {a});
}

NodeId Graph::add(NodeId a, NodeId b) {
  if (is(a, 0) || is(b, 0)) return is(a, 0) ? b : a;
  if (const auto inner = negated(b)) return subtract(a, *inner);
  if (const auto inner = negated(a)) return subtract(b, *inner);
  return arithmetic(Op::add, a, b, std::plus{});
}

NodeId Graph::subtract(NodeId a, NodeId b) {
  if (is(a, 0) || is(b, 0)) return is(b, 0) ? a : negate(b);
  if (const auto inner = negated(b)) return apply(Op::add, {a, *inner});
  return arithmetic(Op::subtract, a, b, std::minus{});
}

// A sign moves to the factor that is computed once, or else outwards, where a sum takes it up.
NodeId Graph::multiply(NodeId a, NodeId b) {
  if (nodes_[b].varies && !nodes_[a].varies) std::swap(a, b);
  if (is(a, 1) || is(b, 1)) return is(a, 1) ? b : a;
  if (!nodes_[a].varies) return arithmetic(Op::multiply, a, b, std::multiplies{});
  if (is(b, -1)) return negate(a);
  const auto inner = negated(a);
  if (!inner) return apply(Op::multiply, {a, b});
  return nodes_[b].varies ? negate(apply(Op::multiply, {*inner, b}))
                          : apply(Op::multiply, {*inner, negate(b)});
}

NodeId Graph::divide(NodeId a, NodeId b) {
  if (nodes_[a].varies && !nodes_[b].varies)
    return multiply(a, arithmetic(Op::divide, constant(1), b, std::divides{}));
  return arithmetic(Op::divide, a, b, std::divides{});
}

NodeId Graph::power(NodeId base, NodeId exponent) {
  const double value = value_of(exponent).value_or(missing);
  if (value == 0.5) return apply(Op::sqrt, {base});
  if (value != std::floor(value) || std::abs(value) > largest_whole_power)
    return call(Function::pow, base, exponent);
  NodeId result = constant(1);
  for (auto bits = static_cast<unsigned>(std::abs(value)); bits > 0; bits /= 2) {
    if (bits % 2 == 1) result = multiply(result, base);
    if (bits > 1) base = multiply(base, base);
  }
  return value < 0 ? divide(constant(1), result) : result;
}

NodeId Graph::rebuild(const Node& node) {
  const auto [a, b, c] = node.operands;
  switch (node.op) {
    case Op::negate: return negate(a);
    case Op::add: return add(a, b);
    case Op::subtract: return subtract(a, b);
    case Op::multiply: return multiply(a, b);
    default: return intern(node);
  }
}

Nodes Graph::import(const Graph& from, const Nodes& roots,
                    const std::function<NodeId(const Node&)>& replace) {
  const std::vector<bool> needed = from.reached(roots);
  Nodes copies(from.size());
  for (NodeId id = 0; id < needed.size(); ++id) {
    if (!needed[id]) continue;
    Node node = from[id];
    for (std::size_t i = 0; i < node.count; ++i) node.operands.at(i) = copies[node.operands.at(i)];
    copies[id] = node.is_input() ? replace(node) : rebuild(node);
  }
  Nodes result;
  for (const NodeId root : roots) result.push_back(copies[root]);
  return result;
}

std::vector<bool> Graph::reached(const Nodes& roots) const {
  std::vector<bool> needed(size());
  for (const NodeId root : roots) needed[root] = true;
  for (std::size_t id = size(); id-- > 0;) {
    if (!needed[id]) continue;
    for (const NodeId operand : nodes_[id].used()) needed[operand] = true;
  }
  return needed;
}

std::vector<std::size_t> Graph::inputs_of(const Nodes& roots, Op op) const {
  const std::vector<bool> needed = reached(roots);
  std::vector<std::size_t> indices;
  for (NodeId id = 0; id < size(); ++id) {
    if (needed[id] && nodes_[id].op == op) indices.push_back(nodes_[id].index());
  }
  std::ranges::sort(indices);
  return indices;
}

}  // namespace monorun::equations
