#pragma once

#include <vector>

#include "estimate/scales/linearised.hpp"

namespace monorun {

// What the data say of one more step in the spectrum: height corner / (x + corner), times the plateau's
// level.
struct SpectrumStep {
  double corner = 0;
  double height = 0, error = 0;
  double z = 0;     // as a normal variable
  double lift = 0;  // of the spectrum at zero over the level, for each unit of height
};

// For corners an octave apart, from the x `lowest` to past the window's end.
std::vector<SpectrumStep> possible_steps(std::span<const Band> bands, const Plateau& plateau,
                                         std::array<int, 2> terms, double lowest);

// The strongest evidence against the fit, as a normal variable: for one more step anywhere, or from its
// deviance.
double misfit_z(std::span<const Band> bands, const Plateau& plateau);

// A deviance as a normal variable, for a fit of so many terms.
double deviance_z(std::span<const Band> window, double deviance, int terms);

}  // namespace monorun
