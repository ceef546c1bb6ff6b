#pragma once

#include "base/wording.hpp"
#include "estimate/verdict.hpp"
#include "tasks/paths/simulator.hpp"

namespace monorun {

// Why simulated paths got their verdict, and which key of the study mends that. `is_at_first_lag` says that
// their scale starts at the spacing of the samples, and `scale` is the one that was asked for.
Message advice_on_paths(Cause cause, bool is_at_first_lag, ScaleChoice scale, const ModelFacts& model);

}  // namespace monorun
