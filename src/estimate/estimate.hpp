#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/numbers.hpp"
#include "estimate/correction.hpp"
#include "estimate/runs/curves.hpp"
#include "estimate/runs/runs.hpp"
#include "estimate/runs/tubes.hpp"
#include "estimate/verdict.hpp"

namespace monorun {

// Raise this with any change that moves a corrected estimate or a verdict. Stored results keep theirs.
inline constexpr int estimator_version = 3;

// All that is learnt from one series. A value that does not exist is NaN.
struct Estimate {
  Curves curves;
  std::vector<double> indicator;  // the curve that the tube was fitted to
  std::vector<Tube> front;
  std::array<double, histogram_bins> run_histogram{};  // at k_star

  double k_star = missing, r_star = missing, l_star = missing, A_star = missing;
  double A_naive = missing, A_extqv = missing;
  double A_corrected = missing, A_se = missing, A_low = missing, A_high = missing;
  double k_low = missing, k_high = missing;
  std::vector<Scale> scales;  // finest first
  std::vector<LocalA> local;
  std::size_t outliers = 0, jumps = 0, frozen = 0;
  double A_without_jumps = missing;
  std::vector<double> tone_periods;  // in samples
  bool levels_off = false, speeds_up = false;
  double A_upper_bound = missing, trap_size = missing;
  double exponent = missing, exponent_se = missing;
  Cause cause = Cause::few_samples;
  bool tube_at_k_max = false;
  bool estimates_disagree = false;
  bool may_have_ties = false;

  [[nodiscard]] Verdict verdict() const {
    return cause == Cause::confined && scales.size() > 1 ? Verdict::marginal : verdict_of(cause);
  }
  // Takes back all that the search for scales gave as an answer.
  void withdraw(Cause why);
};

// estimate_pool for one series, which is read where it lies. NaN in x is a gap.
Estimate estimate_series(std::span<const double> x, double dt, const Analysis& analysis);

// The paper's 400 where the series is long enough, and less where it is not.
std::size_t default_k_max(std::size_t values);

}  // namespace monorun
