#pragma once

#include "ensemble/lanes.hpp"
#include "paths/recipe.hpp"

namespace monorun::ensemble {

// By how much the step moves a mean, and the standard error of that. NaN where it could not be measured.
struct StepError {
  double value = missing, error = missing;
};

struct StepChoice {
  double substeps = 0;
  double steps_a_path = 0;        // on average
  std::vector<StepError> errors;  // of each measure, and then of the share that has stopped
  double advised = substeps;      // more where a given step is plainly too long
};

struct PilotOrder {
  const PathPrograms& programs;  // with the moments
  equations::Scheme scheme;
  Recipe recipe;
  std::uint64_t ensemble;
  Point point;
  Stream stream;        // that no study has
  double fewest_steps;  // a sample, where the recipe leaves them open
};

// Runs the same paths at a step and at four times that step, and shortens it until the measures agree. The
// result depends on the order alone. Empty if abandoned.
std::optional<StepChoice> choose_step(const PilotOrder& order, const KeepGoing& keep_going);

// The power of the step with which its error falls, at least.
double weak_order(const equations::System& system, equations::Scheme scheme);

}  // namespace monorun::ensemble
