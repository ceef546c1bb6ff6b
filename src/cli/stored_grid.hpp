#pragma once

#include <string>

#include "study/study.hpp"

namespace monorun {

// The study, with each grid value that differs from a stored one only by rounding replaced by that one.
// `before` is the configuration of the study that it resumes or grows.
Study on_stored_grid(const Study& study, const Settings& before);

// Of one axis. False if nothing changed.
bool adopt_stored_values(std::vector<double>& values, const std::vector<double>& stored);

}  // namespace monorun
