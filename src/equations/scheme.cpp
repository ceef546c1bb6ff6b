#include "equations/scheme.hpp"

#include <algorithm>

namespace monorun::equations {
namespace {

// The noise that drives an expression's variables.
constexpr int by_none = -1;
constexpr int by_several = -2;

int joined(int a, int b) {
  if (a == by_none || b == by_none) return a == by_none ? b : a;
  return a == b ? a : by_several;
}

// Whether no noise's coefficient depends on a variable that another noise drives. Otherwise a step of weak
// order 2 needs a term for each pair of noises.
bool noises_are_apart(const System& system) {
  std::vector<int> of_variable(system.variables.size() + 1, by_none);
  for (const auto& term : system.noise)
    of_variable[term.variable] = joined(of_variable[term.variable], static_cast<int>(term.noise));
  std::vector<int> of_node(system.graph.size(), by_none);
  for (NodeId id = 0; id < of_node.size(); ++id) {
    const Node& node = system.graph[id];
    if (node.op == Op::state && node.index() < of_variable.size()) of_node[id] = of_variable[node.index()];
    for (const NodeId operand : node.used()) of_node[id] = joined(of_node[id], of_node[operand]);
  }
  return std::ranges::none_of(system.noise, [&](const System::NoiseTerm& term) {
    return joined(of_node[term.coefficient], static_cast<int>(term.noise)) == by_several;
  });
}

class Step {
 public:
  Step(Graph& graph, const System& system, const Instant& from, NodeId h, const Nodes& normals)
      : graph_(graph),
        system_(system),
        from_(from),
        h_(h),
        root_h_(graph.apply(Op::sqrt, {h})),
        normals_(normals),
        a_(at(from, system.drift)),
        b_(normals.empty() ? Nodes() : at(from, system.coefficients())) {}

  Nodes euler() {
    return with_noise(moved(a_, h_), [&](std::size_t term) { return kick(term, b_[term]); });
  }

  // Kloeden and Platen, Numerical Solution of Stochastic Differential Equations, section 15.1, written as a
  // correction to Euler's step. For additive noise it is Heun's scheme.
  Nodes platen() {
    const NodeId end = graph_.add(from_.t, h_);
    const Nodes predicted = euler();
    const Nodes a_end = at({predicted, end}, system_.drift);
    const auto b_shifted = [&](NodeId by) {
      const Nodes x =
          with_noise(moved(a_, h_), [&](std::size_t term) { return graph_.multiply(b_[term], by); });
      return b_.empty() ? b_ : at({x, end}, system_.coefficients());
    };
    const Nodes above = b_shifted(root_h_);
    const Nodes below = b_shifted(graph_.negate(root_h_));
    Nodes x = predicted;
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] = graph_.add(x[i], times(difference(a_end[i], a_[i]), part_of(h_, 2)));
    return with_noise(x, [&](std::size_t term) {
      const NodeId normal = normals_[system_.noise[term].noise];
      const NodeId bend = graph_.add(difference(above[term], b_[term]), difference(below[term], b_[term]));
      const NodeId excess = graph_.subtract(graph_.multiply(normal, normal), graph_.constant(1));
      return times(graph_.add(times(bend, normal), times(difference(above[term], below[term]), excess)),
                   part_of(root_h_, 4));
    });
  }

  Nodes rk4() {
    const NodeId half = part_of(h_, 2);
    const Nodes second = at({moved(a_, half), graph_.add(from_.t, half)}, system_.drift);
    const Nodes third = at({moved(second, half), graph_.add(from_.t, half)}, system_.drift);
    Nodes sum = at({moved(third, h_), graph_.add(from_.t, h_)}, system_.drift);
    for (std::size_t i = 0; i < sum.size(); ++i)
      sum[i] =
          graph_.add(graph_.add(sum[i], a_[i]), times(graph_.add(second[i], third[i]), graph_.constant(2)));
    return moved(sum, part_of(h_, 6));
  }

 private:
  Nodes at(const Instant& instant, const Nodes& expressions) {
    return graph_.import(system_.graph, expressions, [&](const Node& input) {
      if (input.op == Op::fixed) return graph_.input(Op::fixed, input.index());
      return input.index() == system_.time() ? instant.t : instant.x[input.index()];
    });
  }

  // These two drop the terms that vanish for every path.
  NodeId times(NodeId a, NodeId b) { return graph_.is(a, 0) ? a : graph_.multiply(a, b); }
  NodeId difference(NodeId a, NodeId b) { return a == b ? graph_.constant(0) : graph_.subtract(a, b); }
  NodeId part_of(NodeId whole, double parts) { return graph_.divide(whole, graph_.constant(parts)); }

  NodeId kick(std::size_t term, NodeId b) {
    return times(times(b, root_h_), normals_[system_.noise[term].noise]);
  }

  Nodes moved(const Nodes& velocity, NodeId time) {
    Nodes x = from_.x;
    for (std::size_t i = 0; i < x.size(); ++i) x[i] = graph_.add(x[i], times(velocity[i], time));
    return x;
  }

  template <class Change>
  Nodes with_noise(Nodes x, Change change) {
    for (std::size_t term = 0; term < b_.size(); ++term) {
      NodeId& variable = x[system_.noise[term].variable];
      variable = graph_.add(variable, change(term));
    }
    return x;
  }

  Graph& graph_;
  const System& system_;
  const Instant& from_;
  NodeId h_, root_h_;
  const Nodes& normals_;
  Nodes a_, b_;
};

}  // namespace

Scheme best_scheme(const System& system) {
  if (system.noises == 0) return Scheme::rk4;
  return noises_are_apart(system) ? Scheme::platen : Scheme::euler;
}

Nodes advance(Graph& graph, const System& system, Scheme scheme, const Instant& from, NodeId h,
              const Nodes& normals) {
  Step step(graph, system, from, h, normals);
  if (scheme == Scheme::euler) return step.euler();
  return scheme == Scheme::platen ? step.platen() : step.rk4();
}

}  // namespace monorun::equations
