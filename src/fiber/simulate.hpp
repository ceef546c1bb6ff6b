#pragma once

#include <span>

#include "base/keep_going.hpp"
#include "fiber/digest.hpp"
#include "fiber/model.hpp"

namespace monorun {

struct PathOrder {
  Parameters parameters;
  Stream stream;
  Path out;                                   // samples + 1 values each
  Digester* digester = nullptr;               // takes the points in place of `out`
  std::optional<Sampling> own_sampling = {};  // instead of the batch's
};

// Simulates 1 to `max_lanes` paths that have the same Kernel. No path depends on the others.
// Returns false if abandoned.
bool simulate(const Sampling& sampling, std::span<const PathOrder> orders, const KeepGoing& keep_going);

}  // namespace monorun
