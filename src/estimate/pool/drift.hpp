#pragma once

#include "estimate/pool/pool.hpp"

namespace monorun {

// Takes the mean step of each frame off every track. That takes 1 / m of a track's own variance with it,
// where m tracks are seen, so the steps are scaled to give it back. A track that is alone in its frames stays
// as it is. Frames count from 0. Throws InputError if most are alone.
Pool without_drift(Pool pool);

}  // namespace monorun
