#pragma once

#include <span>
#include <string>

#include "base/finding.hpp"
#include "estimate/pool/estimate_pool.hpp"

// The sentences about an estimate.
namespace monorun {

// Why a verdict is given, and what to do: in general, and with the numbers of one estimate.
Message reason_for(Cause cause);
Message explain_verdict(const Estimate& estimate, double dt);

// What the two flags of an Estimate mean.
Message tube_at_k_max_text();
Message estimates_disagree_text();

// What was set aside, and what else the reader should know.
void add_findings(const Estimate& estimate, Findings& findings);

// How the tracks and the coordinates differ, and what they share. `names` are those of the pool's
// coordinates.
void add_findings(const PoolEstimate& estimate, std::span<const std::string> names, Findings& findings);

}  // namespace monorun
