#pragma once

#include "equations/graph.hpp"

namespace monorun::equations {

struct Instruction {
  Op op = Op::copy;
  Function function = {};
  std::uint32_t to = 0;
  std::array<std::uint32_t, 3> from{};  // registers; for Op::noise, the number of the normal
};

// A map from a state to the next. The registers are the fixed inputs, then the state, then all others.
struct Program {
  std::size_t fixed = 0, states = 0, noises = 0, registers = 0;
  std::vector<std::pair<std::uint32_t, double>> constants;
  std::vector<Instruction> setup;  // all that follows from the fixed inputs alone
  std::vector<Instruction> step;

  // Roughly, for one lane.
  [[nodiscard]] double nanoseconds_a_step() const;
};

// next[i] is the new value of state i. A product is fused into a sum that is its only user.
Program compile(const Graph& graph, const Nodes& next, std::size_t fixed, std::size_t noises = 0);

}  // namespace monorun::equations
