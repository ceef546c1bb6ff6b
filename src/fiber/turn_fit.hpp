#pragma once

#include "fiber/throwing_range.hpp"

namespace monorun {

// The axes of the pull, from the cross term of the angle's drift.
struct FittedTurn {
  double phi = missing, se = missing;  // in degrees; phi is from -45 to 45
  double evidence = 0;                 // twice the log-likelihood that the cross term gains
  bool differs_from_zero = false;

  // Where it does not differ from 0, it is 0.
  [[nodiscard]] double phi_to_use() const { return differs_from_zero ? phi : 0; }
};

// The fibers' own phi is not used.
FittedTurn fit_turn(std::vector<Fiber> fibers, double A, double A_se, Origin origin);

}  // namespace monorun
