#pragma once

#include <cmath>
#include <vector>

#include "estimate/state/blocks.hpp"
#include "estimate/state/regression.hpp"

namespace monorun {

// The steps from block to block, and the drift that they show. Time counts in blocks.
class StateSteps {
 public:
  // Steps more than `reach` apart are taken to share no noise. The blocks, with their places on the axis, and
  // the axis must outlive this.
  StateSteps(const Blocks& blocks, const StateAxis& axis, std::size_t reach, const StateRules& rules);
  StateSteps(const StateSteps&) = delete;
  StateSteps& operator=(const StateSteps&) = delete;
  ~StateSteps() = default;

  // It has no fits if the steps are too few, or all alike.
  [[nodiscard]] const Regression& drift() const { return drift_; }
  // The regression of A^2. Needs a drift.
  [[nodiscard]] Regression diffusion() const;

  // Each step less the drift over it. NaN where there is no step. Needs a drift.
  [[nodiscard]] const std::vector<double>& residuals() const { return residuals_; }
  [[nodiscard]] std::size_t reach() const { return reach_; }
  [[nodiscard]] std::size_t segments() const { return design_.visits.segments(); }
  // By cell: the steps, and the inverse of their variance, which is 0 for rare states.
  [[nodiscard]] std::vector<double> visits() const { return design_.visits.by_cell(); }
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }

  // Steps from the blocks first ... end - 1. Each has `reach` more steps after it, and a state as many blocks
  // before it, which gives its cell.
  struct Part {
    std::size_t first, end, segment, track;
  };
  [[nodiscard]] std::span<const Part> parts() const { return parts_; }
  [[nodiscard]] std::size_t cell_before(std::size_t n) const { return cell_of(places_[n - reach_]); }

 private:
  // Calls visit(segment, cell, n) for the step from each block n of the parts.
  template <class Visit>
  void for_each(Visit visit) const {
    for (const Part& part : parts_) {
      for (std::size_t n = part.first; n < part.end; ++n) visit(part.segment, cell_before(n), n);
    }
  }

  void find_parts();
  [[nodiscard]] std::vector<CellRange> visited_cells() const;
  Regression regress_steps();
  void find_residuals();

  const Blocks& blocks_;
  const StateAxis& axis_;
  std::size_t reach_;
  StateRules rules_;
  std::span<const float> places_;
  std::vector<Part> parts_;
  std::vector<Basis> bases_;
  Regressors design_;
  std::vector<double> weights_;
  Regression drift_;
  std::vector<double> residuals_;
};

}  // namespace monorun
