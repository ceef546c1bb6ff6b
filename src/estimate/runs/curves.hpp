#pragma once

#include <span>
#include <vector>

#include "estimate/gaps.hpp"
#include "estimate/runs/turns.hpp"

// This folder is Algorithm 3.1 of Lindner, Schmeisser, Trolldenier and Wegener (docs/method.md):
//   step 1  the mean length L(k) of the monotone runs, for each k       Curves::L, from turns.hpp
//   step 2  the Pareto front of the tubes (k, r, l) about L = 2         pareto_front, in tubes.hpp
//   step 3  the tube (k*, r*, l*) with the largest h                    best_tube
//   step 4  A* = A_hat(k*), from the quadratic variation                Curves::A_hat
// runs.hpp has the variants of Remarks 3.2 and 3.3.
namespace monorun {

// Entry k - 1 belongs to the subsampling factor k. NaN where a lag has no increments to count.
struct Curves {
  std::vector<double> L;      // mean length of the monotone runs
  std::vector<double> L_se;   // its standard error, were the series a diffusion at that scale
  std::vector<double> A_hat;  // quadratic variation estimate
};

// The counts and sums of some tracks. Each keeps its own squares, as their order of addition shows in the
// bits.
struct CurveTerms {
  void add(std::span<const double> x, std::size_t k_max, Ties ties, Gaps known_gaps);

  std::vector<Turns> turns;
  std::vector<double> squares;    // track by track, and lag by lag
  std::vector<std::size_t> lags;  // of each track
};

// The counts and sums behind the curves, over any number of tracks.
class CurveSums {
 public:
  explicit CurveSums(std::size_t k_max) : turns_(k_max), squares_(k_max) {}

  void add(std::span<const double> x, Ties ties, Gaps known_gaps = {});
  void add(const CurveTerms& terms);
  [[nodiscard]] std::size_t k_max() const { return turns_.size(); }
  [[nodiscard]] Curves finish(double dt) const;
  // The steps that the tie rule left out.
  [[nodiscard]] std::size_t skipped_ties() const { return turns_[0].measured - turns_[0].counted; }

 private:
  std::vector<Turns> turns_;
  std::vector<double> squares_;
};

// Step 1, and step 4 for every k. dt is the paper's Delta. NaN in x is a gap. Needs k_max <=
// k_max_allowed(x.size()).
Curves compute_curves(std::span<const double> x, double dt, std::size_t k_max, Ties ties,
                      Gaps known_gaps = {});

}  // namespace monorun
