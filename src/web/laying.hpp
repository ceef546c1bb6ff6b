#pragma once

#include "base/keep_going.hpp"
#include "web/patch.hpp"
#include "web/tally.hpp"

namespace monorun {

// The steps of each fiber, in whole blocks. The first is at or before the run-in.
struct StepRange {
  std::int64_t first, end;
};

StepRange steps_of(const Web& web);

// Lays all fibers, and sets the tally. `patch` may be null. False if abandoned.
bool lay_web(const Web& web, std::uint64_t seed, std::uint32_t replicate, StepRange steps, const Tally& tally,
             Patch* patch, const KeepGoing& keep_going);

}  // namespace monorun
