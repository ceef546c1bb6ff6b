#pragma once

#include "tasks/paths/simulator.hpp"

namespace monorun {

// The estimates of A beside the true one, the intervals that hold it, and the verdicts. It refers to the
// schema, the facts and the recipes.
std::unique_ptr<Summary> make_path_summary(const Schema& schema, const ModelFacts& facts,
                                           const Recipes& recipes, const Columns& columns);

}  // namespace monorun
