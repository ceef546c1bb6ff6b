#pragma once

#include "estimate/scales/parts.hpp"

namespace monorun {

// The scales that the sums show, the one to quote, and the verdict. The sums hold at least one lag.
Correction judge(const LagSums& sums, ScaleChoice choice, const Rules& rules, const Parts& parts = {});

}  // namespace monorun
