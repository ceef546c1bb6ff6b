#pragma once

#include <string>

#include "fiber/calibration.hpp"

namespace monorun {

// A belt that stands still piles fibers up, and one as fast as they are pulls them straight.
constexpr bool can_lay_web(double v) { return v > 0 && v < 1; }

// The text of a study file that lays down fibers like these. Throws InputError if they give no model.
std::string surrogate_study(const Calibration& fit, double v, const std::string& source,
                            const std::string& unit);

// Writes a study file under a title line that shows whether it was edited since.
void write_own_study(const std::string& path, std::string_view command, const std::string& body);

// Whether write_own_study made the file, and nobody has changed it.
bool is_untouched_surrogate(const std::string& path);

}  // namespace monorun
