#pragma once

#include <string>

#include "fiber/calibration.hpp"

namespace monorun {

// Writes a study file under a title that names the command. Throws InputError if `run` would refuse it.
void write_own_study(const std::string& path, std::string_view command, const std::string& body);

// Writes a study of the fitted basic model. Throws InputError if there is no fit, or `run` would refuse it.
void write_surrogate_study(const std::string& path, const Calibration& fit, double v,
                           const std::string& source);

// Whether the file is such a study that nobody has edited, so that replacing it loses nothing.
bool is_untouched_surrogate(const std::string& path);

}  // namespace monorun
