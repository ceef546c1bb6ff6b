#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "base/numbers.hpp"
#include "fiber/drift_equations.hpp"

namespace monorun {

// 1 / sigma^2 of one coordinate, and its standard error.
struct Stiffness {
  double value = missing, se = missing;
};

// The solution of the drift equations.
struct Stiffnesses {
  Stiffnesses(const DriftEquations& equations, double A, double A_se);

  std::vector<double> theta{missing, missing};
  std::array<std::optional<Stiffness>, 2> fitted;  // of each coordinate that is pulled at all
};

// The share of a coordinate's variance that its spread about its own mean shows, over u relaxation times.
double variance_share(double u);

// The relaxation lengths along the belt and across it, over A^2 sigma^2.
std::array<double, 2> slowing_by_belt(double v);

// These take off the bias that comes from fitting the origin: of one fiber, or of each of many with these
// lengths. The second gives no number if the fibers are too short to relax.
Stiffness debiased_for_one_origin(Stiffness fitted);
Stiffness debiased_for_origins(Stiffness fitted, std::span<const double> lengths, double A, double slowing);

}  // namespace monorun
