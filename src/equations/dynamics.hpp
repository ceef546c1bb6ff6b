#pragma once

#include "equations/program.hpp"
#include "equations/scheme.hpp"
#include "random/stream.hpp"
#include "task/points.hpp"

namespace monorun::equations {

// A system with its programs.
struct Dynamics {
  Dynamics(System equations, Scheme chosen);

  System system;
  Scheme scheme;
  Program step;   // fixed: the parameters and h. State: the variables, and the number of steps made
  Program start;  // fixed: the parameters and the draws. State: the variables
  Program truth;  // fixed: the parameters. State: the true A
  std::vector<std::size_t> observed;  // the variables that observe reads
  Program observe;  // fixed: the parameters. State: the result, the time, and those variables
};

Stream stream_of(const System& system, std::uint64_t seed, Point point, std::uint32_t replicate);

// The first `count` inputs of a kind, from number `first` on.
Nodes inputs(Graph& graph, Op op, std::size_t count, std::size_t first = 0);

}  // namespace monorun::equations
