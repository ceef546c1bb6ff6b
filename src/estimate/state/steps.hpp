#pragma once

#include <cmath>
#include <vector>

#include "estimate/state/blocks.hpp"
#include "estimate/state/regression.hpp"

namespace monorun {

// The steps from block to block, and the drift that they show. Time counts in blocks.
class StateSteps {
 public:
  // Steps more than `reach` apart are taken to share no noise. The blocks and the axis must outlive this.
  StateSteps(const Blocks& blocks, const StateAxis& axis, std::size_t reach, const StateRules& rules);
  StateSteps(const StateSteps&) = delete;
  StateSteps& operator=(const StateSteps&) = delete;
  ~StateSteps() = default;

  // It has no fits if the steps are too few, or all alike.
  [[nodiscard]] const Regression& drift() const { return drift_; }
  // The regression of A^2. Needs a drift.
  [[nodiscard]] Regression diffusion() const;

  // Each step less the drift over it. NaN where there is no step. Needs a drift.
  [[nodiscard]] std::vector<double> residuals() const;
  [[nodiscard]] std::size_t spells() const { return design_.visits.size(); }
  // By cell: the steps, and the inverse of their variance, which is 0 for rare states.
  [[nodiscard]] std::vector<double> visits() const { return column_sums(design_.visits); }
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }

  // Calls visit(spell, cell, n) for each step from the block n that has `reach` more steps after it, and a
  // state as many blocks before it. The cell is that state's.
  template <class Visit>
  void for_each(Visit visit) const {
    for (const Part& part : parts_) {
      for (std::size_t n = part.first; n < part.end; ++n) visit(part.spell, cell_of(places_[n - reach_]), n);
    }
  }

 private:
  struct Part {
    std::size_t first, end, spell;
  };

  void find_parts();
  Regression regress_steps();
  [[nodiscard]] double residual(std::span<const double> F, std::size_t n) const {
    const std::vector<double>& y = blocks_.values;
    return y[n + 1] - y[n] - (value_at(F, places_[n]) + value_at(F, places_[n + 1])) / 2;
  }

  const Blocks& blocks_;
  const StateAxis& axis_;
  std::size_t reach_;
  StateRules rules_;
  std::vector<float> places_;
  std::vector<Part> parts_;
  std::vector<Basis> bases_;
  Design design_;
  std::vector<double> weights_;
  Regression drift_;
};

}  // namespace monorun
