#pragma once

#include "store/study_file.hpp"
#include "study/study.hpp"

namespace monorun {

// The time that one core like this one needs for the paths, from a trial of about a second. Storing is not
// counted.
double measure_core_seconds(const Study& study, const Layout& layout, Paths paths);

}  // namespace monorun
