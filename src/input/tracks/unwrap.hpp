#pragma once

#include <cmath>
#include <span>

#include "estimate/pool/pool.hpp"
#include "input/table/trajectory.hpp"

namespace monorun {

// Counts the steps that come so near half a box that some may have been unwrapped the wrong way.
class HalfSteps {
 public:
  void add(double share_of_box) {
    all_ += std::abs(share_of_box) > 0 ? 1 : 0;
    near_half_ += std::abs(share_of_box) > 0.4 ? 1 : 0;
  }

  HalfSteps& operator+=(const HalfSteps& other) {
    all_ += other.all_;
    near_half_ += other.near_half_;
    return *this;
  }

  // One in a hundred such steps means one in a thousand past a half, which takes 0.5% off A^2.
  [[nodiscard]] bool are_many() const { return 100 * near_half_ > all_; }
  // Warns of any, and returns whether they are many.
  bool report(Findings& findings) const;

 private:
  std::size_t all_ = 0, near_half_ = 0;
};

// From 0 up if the values lie there, and otherwise around 0.
Circle circle_around(std::span<const double> wrapped, double period);

// Adds whole periods so that no step exceeds half of one. Returns the number of wraps.
std::size_t unwrap(std::span<double> values, double period, HalfSteps& steps);

// A particle's places in frames that have these boxes. NaN marks a lost one. Each step becomes the shortest
// in its own frame's box, as counting images would let a barostat inflate D (von Bülow, Bullerjahn and Hummer
// 2020).
void unwrap_by_steps(std::span<Vector3> path, std::span<const Box* const> boxes, HalfSteps& steps);

// The same for a path that was unwrapped by counting images. It changes only if the box does, and not
// by a flip of a tilted cell.
void undo_stretching(std::span<Vector3> path, std::span<const Box* const> boxes);

}  // namespace monorun
