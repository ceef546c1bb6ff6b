#pragma once

#include <optional>
#include <vector>

#include "estimate/state/axis.hpp"
#include "estimate/state/segment_sums.hpp"

namespace monorun {

// Steps, sorted into cells by an earlier state that is independent of their noise, and into segments of time.
struct Regressors {
  SegmentSums visits;
  Matrix spread;  // by cell and node: where the steps themselves were taken
};

// A function of the state, and how the data move it.
struct Fit {
  std::vector<double> coefficients;
  std::vector<double> values;     // at the nodes
  std::vector<double> residuals;  // the sum in each cell
  // For a basis that is orthonormal over the steps:
  Matrix at_nodes;     // by node and term
  Matrix instruments;  // by term and cell, with the weights
  Matrix sharpening;   // from the instruments' sums to the terms

  [[nodiscard]] std::size_t terms() const { return coefficients.size(); }
};

// Fits a step's response as a function of its state, with the earlier state as the instrumental variable.
class Regression {
 public:
  // `responses` has the ranges of the visits. `weights` are by cell, and inverse to the variance up to a
  // factor. The design must outlive this.
  Regression(const Regressors& design, SegmentSums responses, std::vector<double> weights,
             std::span<const Basis> bases, const StateRules& rules);

  // Takes the errors from the chosen fit's residuals at each step's own state, summed by segment and cell,
  // and chooses again. Those at the cell's mean are too small where the response moves the state.
  void take_residuals(SegmentSums residuals);

  // Of the bases, up to the finest that the data can tell.
  [[nodiscard]] const std::vector<Fit>& fits() const { return fits_; }
  // The coarsest of them that the data allow, and the one that is so many sizes finer, if there is one that
  // is not far less precise.
  [[nodiscard]] const Fit& chosen(std::size_t spare_sizes = 0) const;
  // Whether the data ask for the finest fit, and so may hold more than it shows.
  [[nodiscard]] bool is_at_its_limit() const { return chosen_ + 1 == fits_.size(); }

  // Empty if the data can't tell the basis' terms apart.
  [[nodiscard]] std::optional<Fit> fit(const Basis& basis) const;
  // The function 0, for `misfit` alone.
  [[nodiscard]] Fit zero() const { return {{}, {}, sums_, {}, {}, {}}; }
  // Chi-squared, over all that the finest fit could show.
  [[nodiscard]] double misfit(const Fit& fit) const;
  // At the nodes.
  [[nodiscard]] std::vector<double> errors(const Fit& fit) const;
  // The evidence that the function has the fit's shapes and is not constant, as a normal variable.
  [[nodiscard]] double variation_z(const Fit& shapes) const;

 private:
  // For each of these functions of the cell, and by segment, the sums of the fit's residuals times it.
  [[nodiscard]] Matrix scores(const Fit& fit, const Matrix& functions, std::size_t most_segments) const;
  [[nodiscard]] std::vector<double> cell_means(const Fit& fit) const;
  void measure_noise();
  void choose();

  const Regressors& design_;
  SegmentSums responses_;
  std::vector<double> weights_;
  StateRules rules_;
  std::vector<double> visits_, sums_;                         // by cell
  std::vector<std::pair<std::size_t, std::size_t>> reached_;  // by cell, the nodes that its steps touch
  std::vector<Fit> fits_;
  std::size_t chosen_ = 0;
  double noise_ = 1;  // the variance of a response of weight 1, with all that its neighbours share
  std::vector<double> shape_noises_;  // the same for each instrument of the finest fit
};

}  // namespace monorun
