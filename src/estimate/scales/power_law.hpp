#pragma once

#include <span>

#include "estimate/scales/bands.hpp"

namespace monorun {

// Two flanks can mimic anomalous diffusion, V = k^p, over several octaves. So it is fitted as a rival, to all
// bands but the finest. Returns by how many standard errors p differs from 1, or 0 unless that is beyond
// doubt and the law does better than any plateau.
double anomaly_z(std::span<const Band> bands, const Rules& rules);

}  // namespace monorun
