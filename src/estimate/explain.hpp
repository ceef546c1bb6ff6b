#pragma once

#include <string>
#include <vector>

#include "estimate/pool/estimate_pool.hpp"

// The sentences about one estimate, with its own numbers in them.
namespace monorun {

// Why the verdict was given, and what to do.
std::string explain_verdict(const Estimate& estimate, double dt);

// What was set aside, and what else the reader should know.
std::vector<std::string> remarks_on(const Estimate& estimate);

// How the tracks and the coordinates differ, and what they share. `names` are those of the pool's
// coordinates.
std::vector<std::string> remarks_on(const PoolEstimate& estimate, std::span<const std::string> names);

}  // namespace monorun
