#pragma once

#include "tasks/fibers/fiber_grid.hpp"
#include "tasks/paths/simulator.hpp"

namespace monorun {

enum class Angles { reconstructed, simulated };
template <>
inline constexpr auto names_of<Angles> = std::array<std::string_view, 2>{"reconstructed", "simulated"};

// What a study file says of its fibers.
struct FiberChoices {
  FiberGrid grid;
  FiberScheme scheme = FiberScheme::exponential;
  Angles angles = Angles::reconstructed;
};

std::shared_ptr<const Simulator> make_fiber_simulator(FiberChoices choices);

}  // namespace monorun
