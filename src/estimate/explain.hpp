#pragma once

#include <string>

#include "base/time_text.hpp"
#include "base/wording.hpp"
#include "estimate/pool/estimate_pool.hpp"

// The sentences about a verdict.
namespace monorun {

// How the numbers of one estimate are written. A unit has a blank before it, or is empty.
struct Notation {
  TimeText time;
  std::string of_A = {}, of_D = {}, of_length = {};
};

// Why a verdict is given, and what to do: in general, and with the numbers of one estimate. The first
// sentence says why.
Message reason_for(Cause cause);
Message explain_verdict(const Estimate& estimate, const Notation& notation);
// For someone who has come for D. It says where D is a mean over things that differ.
Message explain_verdict(const PoolEstimate& estimate, const Notation& notation);

Message with_and_without_jumps(const Estimate& estimate);

}  // namespace monorun
