#include "equations/derivative.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"

namespace monorun::equations {
namespace {

// Forward differentiation.
class ChainRule {
 public:
  explicit ChainRule(Graph& graph) : graph_(graph), zero_(graph.constant(0)), one_(graph.constant(1)) {}

  Nodes run(const Nodes& roots, const Nodes& direction) {
    const std::vector<bool> needed = graph_.reached(roots);
    rates_.assign(needed.size(), zero_);
    for (NodeId id = 0; id < needed.size(); ++id) {
      const Node node = graph_[id];
      if (!needed[id] || !node.varies) continue;
      if (node.op == Op::state && node.index() < direction.size()) rates_[id] = direction[node.index()];
      const auto moves = [&](NodeId operand) { return !graph_.is(rates_[operand], 0); };
      if (std::ranges::any_of(node.used(), moves)) rates_[id] = rate_of(id, node);
    }
    Nodes found(roots.size());
    std::ranges::transform(roots, found.begin(), [&](NodeId root) { return rates_[root]; });
    return found;
  }

 private:
  NodeId times(NodeId a, NodeId b) {
    return graph_.is(a, 0) || graph_.is(b, 0) ? zero_ : graph_.multiply(a, b);
  }
  NodeId square(NodeId a) { return graph_.multiply(a, a); }
  NodeId over(NodeId a) { return graph_.divide(one_, a); }
  NodeId over_root(NodeId a) { return over(graph_.apply(Op::sqrt, {a})); }
  NodeId scaled(double factor, NodeId a) { return graph_.multiply(graph_.constant(factor), a); }
  NodeId choice(NodeId condition, NodeId a, NodeId b) {
    return a == b ? a : graph_.apply(Op::select, {condition, a, b});
  }
  // A root is steep at 0, where a noise of its size vanishes. Their product must not be NaN.
  NodeId unless_zero(NodeId value, NodeId slope) { return choice(value, slope, zero_); }

  NodeId rate_of(NodeId id, const Node& node) {
    const auto [a, b, c] = node.operands;
    const NodeId da = rates_[a];
    const NodeId db = node.count > 1 ? rates_[b] : zero_;
    switch (node.op) {
      case Op::negate: return graph_.negate(da);
      case Op::abs: return choice(graph_.apply(Op::less, {a, zero_}), graph_.negate(da), da);
      case Op::sqrt: return times(unless_zero(id, graph_.divide(graph_.constant(0.5), id)), da);
      case Op::add: return graph_.add(da, db);
      case Op::subtract: return graph_.subtract(da, db);
      case Op::multiply: return graph_.add(times(da, b), times(a, db));
      case Op::divide: return graph_.divide(graph_.subtract(da, times(id, db)), b);
      case Op::min: return choice(graph_.apply(Op::less, {a, b}), da, db);
      case Op::max: return choice(graph_.apply(Op::less, {b, a}), da, db);
      case Op::select: return choice(a, db, rates_[c]);
      case Op::function:
        return takes_two(node.function) ? of_two(id, node, da, db)
                                        : times(slope_of(node.function, a, id), da);
      default: return zero_;
    }
  }

  NodeId of_two(NodeId value, const Node& node, NodeId da, NodeId db) {
    const NodeId a = node.operands[0];
    const NodeId b = node.operands[1];
    switch (node.function) {
      case Function::atan2:
        return graph_.divide(graph_.subtract(times(b, da), times(a, db)), graph_.add(square(a), square(b)));
      case Function::hypot:
        return unless_zero(value, graph_.divide(graph_.add(times(a, da), times(b, db)), value));
      case Function::mod:
        return graph_.subtract(da, times(graph_.call(Function::floor, graph_.divide(a, b)), db));
      default:
        return unless_zero(value, times(value, graph_.add(times(graph_.divide(b, a), da),
                                                          times(graph_.call(Function::log, a), db))));
    }
  }

  // f'(x), where y = f(x).
  NodeId slope_of(Function f, NodeId x, NodeId y) {
    const auto bell = [&] {
      return scaled(std::numbers::inv_sqrtpi * 2, graph_.call(Function::exp, graph_.negate(square(x))));
    };
    switch (f) {
      case Function::sin: return graph_.call(Function::cos, x);
      case Function::cos: return graph_.negate(graph_.call(Function::sin, x));
      case Function::tan: return graph_.add(one_, square(y));
      case Function::asin: return over_root(graph_.subtract(one_, square(x)));
      case Function::acos: return graph_.negate(over_root(graph_.subtract(one_, square(x))));
      case Function::atan: return over(graph_.add(one_, square(x)));
      case Function::sinh: return graph_.call(Function::cosh, x);
      case Function::cosh: return graph_.call(Function::sinh, x);
      case Function::tanh: return graph_.subtract(one_, square(y));
      case Function::asinh: return over_root(graph_.add(square(x), one_));
      case Function::acosh: return over_root(graph_.subtract(square(x), one_));
      case Function::atanh: return over(graph_.subtract(one_, square(x)));
      case Function::exp: return y;
      case Function::expm1: return graph_.add(y, one_);
      case Function::log: return over(x);
      case Function::log1p: return over(graph_.add(one_, x));
      case Function::log2: return scaled(std::numbers::log2e, over(x));
      case Function::log10: return scaled(std::numbers::log10e, over(x));
      case Function::cbrt: return unless_zero(y, over(scaled(3, square(y))));
      case Function::erf: return bell();
      case Function::erfc: return graph_.negate(bell());
      case Function::i0: return graph_.call(Function::i1, x);
      case Function::i1:
        return choice(x, graph_.subtract(graph_.call(Function::i0, x), graph_.divide(y, x)),
                      graph_.constant(0.5));
      default: return zero_;
    }
  }

  Graph& graph_;
  NodeId zero_, one_;
  Nodes rates_;
};

}  // namespace

Nodes derivatives(Graph& graph, const Nodes& roots, const Nodes& direction) {
  return ChainRule(graph).run(roots, direction);
}

}  // namespace monorun::equations
