#pragma once

#include "equations/trial.hpp"

namespace monorun::equations {

// A step that is good for each swing can still add a little energy to each, which a weak friction lets pile
// up. So the noise is switched off, and the motion's decay is compared at a step and at half of it.
class RingDown {
 public:
  explicit RingDown(const Dynamics& dynamics);

  // The relative error of the rate of decay, in tolerances. Rates under one a path count as that. Empty if
  // abandoned.
  [[nodiscard]] std::optional<double> run(const Trial& trial, const KeepGoing& keep_going) const;

 private:
  const Dynamics& dynamics_;
  Program program_;
};

}  // namespace monorun::equations
