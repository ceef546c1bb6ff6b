#pragma once

#include "estimate/correction.hpp"
#include "estimate/sums/lag_sums.hpp"

namespace monorun {

// The scales that the sums show, the one to quote, and the verdict. The sums hold at least one lag.
Correction judge(const LagSums& sums, ScaleChoice choice, const Rules& rules);

}  // namespace monorun
