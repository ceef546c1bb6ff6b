#pragma once

#include <cstdint>

#include "fiber/model.hpp"

namespace monorun {

// How the tangent follows the angle within a sample. It is set from the angle anew at each sample.
enum class Rotation {
  quadratic,  // turns up to 0.004: error under 1e-8 at that extreme, and 3e-12 in the paper's examples
  octic,      // turns up to 0.75: error under 3e-7 at that extreme, and 3e-15 at a turn of 0.1
  direct,     // any turn
};

// The code that a path runs through. Paths can share a vector only where it is the same.
struct Kernel {
  std::uint64_t substeps = 1;
  bool exact_curvature = false;
  Rotation rotation = Rotation::direct;
  bool is_turned =
      false;  // the path is then integrated along the axes of its ranges, with the direct rotation

  [[nodiscard]] std::uint64_t normals_per_step() const { return exact_curvature ? 3 : 1; }
  // NOLINTNEXTLINE(modernize-use-nullptr,readability-implicit-bool-conversion): on the compiler's own code
  auto operator<=>(const Kernel&) const = default;
};

// One step h of any model and scheme. With w the rescaled curvature and z1, z2, z3 standard normals,
//   w' = decay w + kick z1,
//   noise turns the angle by w' (Euler) or by carry w + shared z1 + own z2 (exact curvature).
// The trapezoid rule is the Euler update of a position that runs `lead` = h / 2 ahead of xi. With exact
// curvature the fiber also moves sideways, as the angle's mean over the step exceeds that of its ends by
//   bend (w' - w) + wobble z3.
struct Step {
  Kernel kernel;
  double h = 0, lead = 0;
  double decay = 0, kick = 0;
  double carry = 0, shared = 0, own = 0;
  double bend = 0, wobble = 0;
};

Step make_step(const Sampling& sampling, const Parameters& parameters);

}  // namespace monorun
