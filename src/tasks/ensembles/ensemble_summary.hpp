#pragma once

#include "task/summary.hpp"
#include "tasks/ensembles/ensemble_fields.hpp"

namespace monorun {

struct EnsembleFacts {
  const equations::System& system;
  const EnsembleFields& fields;
  std::uint64_t ensemble;
};

// Each measure's mean over all paths of a point, with its standard error and the error of the step. It
// follows the summary of the estimates, which may be null, and refers to the schema and the facts' parts.
std::unique_ptr<Summary> make_ensemble_summary(const Schema& schema, const EnsembleFacts& facts,
                                               std::unique_ptr<Summary> of_estimates);

}  // namespace monorun
