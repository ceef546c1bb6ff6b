#include "equations/program.hpp"

#include <algorithm>
#include <limits>

namespace monorun::equations {
namespace {

constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

// The graph's nodes with products fused into sums. Those that are no longer needed are empty.
std::vector<std::optional<Node>> fuse(const Graph& graph, const Nodes& roots) {
  const std::vector<bool> needed = graph.reached(roots);
  std::vector<std::optional<Node>> nodes(graph.size());
  std::vector<std::uint32_t> users(graph.size());
  for (const NodeId root : roots) ++users[root];
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (!needed[id]) continue;
    for (const NodeId operand : graph[id].used()) ++users[operand];
  }
  const auto is_free_product = [&](NodeId id) {
    return graph[id].op == Op::multiply && graph[id].varies && users[id] == 1;
  };
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (!needed[id]) continue;
    Node& node = nodes[id].emplace(graph[id]);
    if (node.op != Op::add && node.op != Op::subtract) continue;
    const bool second = is_free_product(node.operands[1]);
    const NodeId product = node.operands[second ? 1 : 0];
    if (!is_free_product(product)) continue;
    const Op difference = second ? Op::minus_product : Op::product_minus;
    node.op = node.op == Op::add ? Op::product_plus : difference;
    node.operands = {graph[product].operands[0], graph[product].operands[1], node.operands[second ? 0 : 1]};
    node.count = 3;
    nodes[product].reset();
  }
  return nodes;
}

class Compiler {
 public:
  Compiler(const Graph& graph, const Nodes& next, std::size_t fixed, std::size_t noises)
      : nodes_(fuse(graph, next)),
        next_(next),
        program_{fixed, next.size(), noises, fixed + next.size(), {}, {}, {}},
        register_of_(graph.size(), none),
        last_use_(graph.size()),
        becomes_(graph.size(), none),
        old_state_until_(next.size()) {
    for_each_node([&](NodeId id, const Node& node) {
      for (const NodeId operand : node.used()) last_use_[operand] = id;
    });
    for (std::uint32_t i = 0; i < next.size(); ++i) {
      last_use_[next[i]] = none;
      becomes_[next[i]] = i;
    }
    for_each_node([&](NodeId id, const Node& node) {
      if (node.op == Op::state) old_state_until_[node.index()] = last_use_[id];
    });
  }

  Program run() {
    for_each_node([&](NodeId id, const Node& node) { place(id, node); });
    // A state that takes another's old value reads it before any of these copies is made.
    std::vector<Instruction> copies;
    for (std::size_t i = 0; i < next_.size(); ++i) {
      std::uint32_t from = register_of_[next_[i]];
      if (from == state_register(i)) continue;
      if (nodes_[next_[i]]->op == Op::state) {
        program_.step.push_back({Op::copy, {}, new_register(), {from}});
        from = program_.step.back().to;
      }
      copies.push_back({Op::copy, {}, state_register(i), {from}});
    }
    std::ranges::copy(copies, std::back_inserter(program_.step));
    return std::move(program_);
  }

 private:
  template <class Visit>
  void for_each_node(Visit visit) const {
    for (NodeId id = 0; id < nodes_.size(); ++id) {
      if (nodes_[id]) visit(id, *nodes_[id]);
    }
  }

  [[nodiscard]] std::uint32_t state_register(std::size_t i) const {
    return static_cast<std::uint32_t>(program_.fixed + i);
  }
  std::uint32_t new_register() { return static_cast<std::uint32_t>(program_.registers++); }

  void place(NodeId id, const Node& node) {
    if (node.op == Op::constant) {
      program_.constants.emplace_back(register_of_[id] = new_register(), node.value);
    } else if (node.op == Op::fixed) {
      register_of_[id] = static_cast<std::uint32_t>(node.index());
    } else if (node.op == Op::state) {
      register_of_[id] = state_register(node.index());
    } else {
      Instruction instruction{node.op, node.function, 0, {static_cast<std::uint32_t>(node.index())}};
      std::ranges::transform(node.used(), instruction.from.begin(),
                             [&](NodeId from) { return register_of_[from]; });
      instruction.to = register_of_[id] = node.varies ? reused_register(id, node) : new_register();
      (node.varies ? program_.step : program_.setup).push_back(instruction);
    }
  }

  // Few registers stay in the first cache.
  std::uint32_t reused_register(NodeId id, const Node& node) {
    for (const NodeId operand : node.used()) {
      if (last_use_[operand] != id || !nodes_[operand]->varies || nodes_[operand]->op == Op::state) continue;
      free_.push_back(register_of_[operand]);
      last_use_[operand] = none;
    }
    if (becomes_[id] != none && old_state_until_[becomes_[id]] <= id) return state_register(becomes_[id]);
    if (free_.empty()) return new_register();
    const std::uint32_t last = free_.back();
    free_.pop_back();
    return last;
  }

  std::vector<std::optional<Node>> nodes_;
  const Nodes& next_;
  Program program_;
  std::vector<std::uint32_t> register_of_, last_use_, becomes_, old_state_until_, free_;
};

}  // namespace

double Program::nanoseconds_a_step() const {
  const auto calls = std::ranges::count(step, Op::function, &Instruction::op) +
                     std::ranges::count(step, Op::uniform, &Instruction::op);
  return 0.15 * static_cast<double>(step.size() + 1) + static_cast<double>(calls) +
         static_cast<double>(noises);
}

Program compile(const Graph& graph, const Nodes& next, std::size_t fixed, std::size_t noises) {
  return Compiler(graph, next, fixed, noises).run();
}

}  // namespace monorun::equations
