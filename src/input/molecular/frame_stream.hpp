#pragma once

#include "input/bytes/bytes.hpp"
#include "input/table/trajectory.hpp"

namespace monorun {

// The records that scripts/monorun/molecular/stream.py writes, from the description of the particles on.
std::unique_ptr<Trajectory> open_frame_stream(std::unique_ptr<Bytes> bytes);

}  // namespace monorun
