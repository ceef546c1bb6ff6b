#pragma once

#include <span>

namespace monorun {

// Remark 4.1 of the paper: the direction of each secant of the fiber on the belt, eta = xi - v t e1,
// unwrapped so that no increment exceeds pi. `belt_step` is v dt. N + 1 points give N angles, and a NaN point
// gives two NaN angles.
void reconstruct_angles(std::span<const double> xi1, std::span<const double> xi2, double belt_step,
                        std::span<double> angles);

// The latest direction, and the whole turns that were added to it.
struct Winding {
  double direction = 0, turns = 0;
};

// The same for a part of a fiber, whose first point is the last of the part before.
void reconstruct_angles(std::span<const double> xi1, std::span<const double> xi2, double belt_step,
                        std::span<double> angles, Winding& winding);

}  // namespace monorun
