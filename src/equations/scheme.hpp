#pragma once

#include "equations/system.hpp"

namespace monorun {
namespace equations {

// Euler-Maruyama, of weak order 1; Platen's explicit scheme, of weak order 2; Runge-Kutta, of order 4.
enum class Scheme { euler, platen, rk4 };

// The highest order that the noise allows. Each scheme before it is allowed too.
Scheme best_scheme(const System& system);

struct Instant {
  Nodes x;
  NodeId t;
};

// Adds to `graph` one step of length h, and returns the new variables. `normals` has one for each noise, or
// none for a step of the drift alone. The parameters are the graph's first fixed inputs.
Nodes advance(Graph& graph, const System& system, Scheme scheme, const Instant& from, NodeId h,
              const Nodes& normals);

}  // namespace equations

template <>
inline constexpr auto names_of<equations::Scheme> = std::array<std::string_view, 3>{"euler", "platen", "rk4"};

}  // namespace monorun
