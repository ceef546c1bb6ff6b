#pragma once

#include <functional>
#include <span>

#include "fiber/model.hpp"

namespace monorun {

struct PathOrder {
  Parameters parameters;
  Stream stream;
  Path out;  // samples + 1 values each
};

// Called about once a millisecond. False abandons the batch.
using KeepGoing = std::function<bool()>;

// Simulates 1 to `max_lanes` paths that have the same Kernel. No path depends on the others.
// Returns false if abandoned.
bool simulate(const Sampling& sampling, std::span<const PathOrder> orders, const KeepGoing& keep_going);

}  // namespace monorun
