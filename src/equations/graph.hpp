#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "simd/functions.hpp"

namespace monorun::equations {

enum class Op : std::uint8_t {
  constant,
  fixed,  // an input that stays the same along a path
  state,
  noise,  // a standard normal, new at each step
  negate,
  abs,
  sqrt,
  add,
  subtract,
  multiply,
  divide,
  min,
  max,
  less,  // comparisons give 1 or 0
  less_equal,
  equal,
  select,  // b if a is not 0, else c
  function,
  // The chance that a Brownian bridge from a to b has met 0, where c is 2 over the variance of its
  // step.
  crossing,
  uniform,  // a number between 0 and 1 that is as good as random, and depends on a and b alone
  // Only in programs.
  copy,
  product_plus,   // a b + c
  product_minus,  // a b - c
  minus_product,  // c - a b
};

using NodeId = std::uint32_t;
using Nodes = std::vector<NodeId>;

struct Node {
  Op op = Op::constant;
  Function function = {};
  std::uint8_t count = 0;  // of operands
  bool varies = false;     // along a path
  std::array<NodeId, 3> operands{};
  double value = 0;  // of a constant, or the number of an input

  [[nodiscard]] bool is_input() const { return op >= Op::fixed && op <= Op::noise; }
  [[nodiscard]] std::size_t index() const { return static_cast<std::size_t>(value); }
  [[nodiscard]] std::span<const NodeId> used() const { return std::span(operands).first(count); }
};

// Expressions in which equal parts are one node. Operands come before their users, and are never reordered,
// so the rounding depends on each formula alone, and not on the order in which they were added.
class Graph {
 public:
  NodeId constant(double value);
  NodeId input(Op op, std::size_t index);

  NodeId negate(NodeId a);
  NodeId add(NodeId a, NodeId b);
  NodeId subtract(NodeId a, NodeId b);
  NodeId multiply(NodeId a, NodeId b);
  NodeId divide(NodeId a, NodeId b);
  NodeId power(NodeId base, NodeId exponent);
  NodeId call(Function function, NodeId a, NodeId b = 0);
  // For the operations that have no function above.
  NodeId apply(Op op, std::initializer_list<NodeId> operands);

  // Copies expressions of this or another graph, with a node of this one in the place of each input.
  Nodes import(const Graph& from, const Nodes& roots, const std::function<NodeId(const Node&)>& replace);
  // Whether the roots need each node.
  [[nodiscard]] std::vector<bool> reached(const Nodes& roots) const;
  // The numbers of the inputs of this kind that the roots need, in rising order.
  [[nodiscard]] std::vector<std::size_t> inputs_of(const Nodes& roots, Op op) const;

  const Node& operator[](NodeId id) const { return nodes_[id]; }
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] bool is(NodeId id, double value) const { return value_of(id) == value; }

 private:
  using Key = std::array<std::uint64_t, 3>;
  struct Hash {
    std::size_t operator()(const Key& key) const;
  };

  NodeId intern(Node node);
  NodeId rebuild(const Node& node);
  [[nodiscard]] std::optional<double> value_of(NodeId id) const;
  [[nodiscard]] std::optional<NodeId> negated(NodeId id) const;
  template <class Fold>
  NodeId arithmetic(Op op, NodeId a, NodeId b, Fold fold);

  std::vector<Node> nodes_;
  std::unordered_map<Key, NodeId, Hash> ids_;
};

}  // namespace monorun::equations
