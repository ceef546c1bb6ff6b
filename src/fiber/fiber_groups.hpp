#pragma once

#include <array>
#include <span>
#include <vector>

#include "fiber/drift_equations.hpp"
#include "fiber/throwing_range.hpp"

namespace monorun {

using Pieces = std::vector<Fiber>;

// The parts of a fiber between its gaps.
Pieces unbroken_pieces(const Fiber& fiber);

// The mean and the standard deviation, from the sums of `count` values less the centre, and of their squares.
ThrowingRange spread_of(std::array<double, 2> sums, double centre, double count);

// The pieces of fibers, grouped by their origin: one group about zero, or a group for each fiber. All that it
// gives is along the axes of the fibers' ranges.
class FiberGroups {
 public:
  FiberGroups(std::span<const Fiber> fibers, Origin origin);
  FiberGroups(const FiberGroups&) = delete;
  FiberGroups& operator=(const FiberGroups&) = delete;
  ~FiberGroups() = default;

  // The equations of group i, with a free origin.
  [[nodiscard]] DriftEquations about_mean(std::size_t i) const;
  // Those for the two stiffnesses alone, with each group's origin at its best.
  [[nodiscard]] DriftEquations about_own_origins() const;
  // Of group i, for the stiffnesses theta.
  [[nodiscard]] std::array<double, 2> origin(std::size_t i, const std::vector<double>& theta, double A) const;
  // Of coordinate i, about each group's own mean.
  [[nodiscard]] double pooled_std(std::size_t i) const;

  std::vector<Pieces> groups;
  std::vector<std::array<ThrowingRange, 2>> spreads;
  std::vector<double> lengths;

 private:
  Fiber along_its_axes(const Fiber& fiber);

  std::vector<std::array<std::vector<double>, 2>> turned_points_;
};

}  // namespace monorun
