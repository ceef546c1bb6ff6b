#pragma once

#include <span>
#include <string>

#include "base/finding.hpp"
#include "estimate/explain.hpp"

// The warnings about an estimate.
namespace monorun {

// What the two flags of an Estimate mean.
Message tube_at_k_max_text();
Message estimates_disagree_text();

// Whether it concerns the paper's estimate alone.
inline bool is_about_A_star(const Finding& finding) {
  return finding.code == "tube_at_k_max" || finding.code == "estimates_disagree";
}

// What was set aside, and what else the reader should know.
void add_findings(const Estimate& estimate, const TimeText& time, Findings& findings);

// How the tracks and the coordinates differ, and what they share. `names` are those of the pool's
// coordinates.
void add_findings(const PoolEstimate& estimate, std::span<const std::string> names, Findings& findings);

}  // namespace monorun
