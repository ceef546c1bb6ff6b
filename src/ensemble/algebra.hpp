#pragma once

#include "base/numbers.hpp"
#include "ensemble/path_programs.hpp"

namespace monorun::ensemble {

using equations::Graph;
using equations::Instant;
using equations::NodeId;
using equations::Nodes;
using equations::Op;
using equations::System;

// A node with its graph, so that formulas read as formulas.
struct Term {
  Graph* graph;
  NodeId id;

  [[nodiscard]] Term with(NodeId other) const { return {graph, other}; }
  [[nodiscard]] Term number(double value) const { return with(graph->constant(value)); }
};

inline Term operator+(Term a, Term b) { return a.with(a.graph->add(a.id, b.id)); }
inline Term operator-(Term a, Term b) { return a.with(a.graph->subtract(a.id, b.id)); }
inline Term operator*(Term a, Term b) { return a.with(a.graph->multiply(a.id, b.id)); }
inline Term operator/(Term a, Term b) { return a.with(a.graph->divide(a.id, b.id)); }
inline Term operator+(Term a, double b) { return a + a.number(b); }
inline Term operator*(Term a, double b) { return a * a.number(b); }
inline Term less(Term a, Term b) { return a.with(a.graph->apply(Op::less, {a.id, b.id})); }
inline Term least(Term a, Term b) { return a.with(a.graph->apply(Op::min, {a.id, b.id})); }
inline Term greatest(Term a, Term b) { return a.with(a.graph->apply(Op::max, {a.id, b.id})); }
inline Term size_of(Term a) { return a.with(a.graph->apply(Op::abs, {a.id})); }
inline Term root_of(Term a) { return a.with(a.graph->apply(Op::sqrt, {a.id})); }
inline Term choose(Term condition, Term a, Term b) {
  return a.id == b.id ? a : a.with(a.graph->apply(Op::select, {condition.id, a.id, b.id}));
}

// What a random number of a path is for. Each count, and each noise at a wall, adds its own number to these.
enum class Purpose { survival, boundary, time_of_crossing, jump = 10, wall = 200 };

// A graph for one of the programs of a path.
class PathGraph {
 public:
  PathGraph(const System& equations, const Registers& places) : system(equations), registers(places) {}

  Term term(NodeId id) { return {&graph, id}; }
  Term number(double value) { return term(graph.constant(value)); }
  Term state(std::size_t i) { return term(graph.input(Op::state, i)); }
  Term h() { return term(graph.input(Op::fixed, system.parameters)); }

  // Expressions of the system at an instant, and with a direction if they ask for one.
  Nodes at(const Instant& instant, const Nodes& roots, const Nodes& direction = {}) {
    return graph.import(system.graph, roots, [&](const equations::Node& input) {
      const std::size_t i = input.index();
      if (input.op == Op::fixed) return graph.input(Op::fixed, i);
      if (i > system.time()) return direction[i - system.states().direction(0)];
      return i == system.time() ? instant.t : instant.x[i];
    });
  }
  Term at(const Instant& instant, NodeId root) { return term(at(instant, Nodes{root})[0]); }

  Term uniform(Purpose purpose, Term count, std::size_t which = 0) {
    const Term key = state(registers.key()) + static_cast<double>(static_cast<std::size_t>(purpose) + which);
    return term(graph.apply(Op::uniform, {key.id, count.id}));
  }
  Term exponential(Purpose purpose, Term count, std::size_t which = 0) {
    return term(graph.negate(graph.call(Function::log, uniform(purpose, count, which).id)));
  }

  const System& system;
  const Registers& registers;
  Graph graph;
};

}  // namespace monorun::ensemble
