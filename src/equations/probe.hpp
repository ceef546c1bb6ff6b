#pragma once

#include "equations/trial.hpp"

namespace monorun::equations {

// What halving the step changes in a trial run. A value of 1 is as much as is tolerated.
struct Halving {
  double local = 0;      // one step against two half steps from the same state
  double spread = 0;     // the variances of increments along whole paths, beyond their sampling error
  std::size_t lost = 0;  // paths that diverged
};

// Runs 16 seeded paths at a step and at half of it, with the same noise.
class Probe {
 public:
  explicit Probe(const Dynamics& dynamics);

  // The paths begin at the model's start, but at times all over a path's span. Empty if abandoned.
  [[nodiscard]] std::optional<Halving> run(const Trial& trial, const KeepGoing& keep_going) const;

 private:
  const Dynamics& dynamics_;
  Program program_;
};

}  // namespace monorun::equations
