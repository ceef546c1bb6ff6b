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

// It starts at a multiple of Strands::lanes.
struct NozzleRange {
  std::size_t first, end;
};

// Lays these nozzles' fibers, and adds them to the tally. `patch` may be null. False if abandoned.
bool lay_fibers(const Web& web, std::uint64_t seed, std::uint32_t replicate, NozzleRange nozzles,
                StepRange steps, const Tally& tally, Patch* patch, const KeepGoing& keep_going);

}  // namespace monorun
