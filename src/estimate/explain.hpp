#pragma once

#include <string>
#include <vector>

#include "estimate/estimate.hpp"

// The sentences about one series, with its own numbers in them.
namespace monorun {

// Why the verdict was given, and what to do.
std::string explain_verdict(const Estimate& estimate, double dt);

// What was set aside, and what else the reader should know.
std::vector<std::string> remarks_on(const Estimate& estimate);

}  // namespace monorun
