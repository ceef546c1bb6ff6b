#pragma once

#include "equations/probe.hpp"
#include "equations/ring_down.hpp"

namespace monorun::equations {

struct Probes {
  explicit Probes(const Dynamics& dynamics) : halving(dynamics), ring_down(dynamics) {}

  Probe halving;
  RingDown ring_down;
};

// Halves the step until that changes little. The result depends on the recipe and the point alone. For
// `auto` it is a power of two, which exceeds `most_substeps` where no step will do. Empty if abandoned.
std::optional<StepCount> run_pilot(const Probes& probes, const Recipe& recipe, Point point,
                                   const KeepGoing& keep_going);

}  // namespace monorun::equations
