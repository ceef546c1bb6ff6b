#pragma once

#include "study/plan.hpp"
#include "study/study.hpp"

namespace monorun {

// The time that one core like this one needs for the paths, from a trial of a few seconds. Storing is not
// counted. It plans as many points as it has time for, which then stand for the others.
double measure_core_seconds(const Study& study, const Layout& layout, Paths paths, Plan& plan);

}  // namespace monorun
