// monorun's estimator, for calling inside your own program. It needs neither MPI nor HDF5.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace monorun {

// The names are those of the result files. A value that does not exist is NaN.
struct Result {
  double A_corrected, A_se, A_low, A_high;  // the estimate to quote, its standard error and 95% interval
  double A_star, k_star;                    // the paper's estimate and subsampling factor
  std::string verdict;                      // ok, marginal or no_scale
  std::string reason;                       // a sentence that says why, and what to do
};

// Estimates A in dX = F dt + A dW from values that are dt apart. NaN marks a gap. A k_max of 0 picks what
// `monorun estimate` picks. Throws std::invalid_argument for bad arguments. Threads may call it at once.
[[gnu::visibility("default")]] Result estimate(const double* values, std::size_t count, double dt,
                                               std::size_t k_max = 0);

// Lags k_low to k_high, over which the series is a diffusion with this A.
struct DiffusiveScale {
  double A, A_se, A_low, A_high, k_low, k_high;
};

struct Scales : Result {
  std::vector<DiffusiveScale> scales;  // finest first
  std::string cause;                   // the verdict's reason as one word
  std::size_t outliers;                // glitches that were set aside
  double A_without_jumps;
  int estimator_version;
};

// The same, with every diffusive scale. `scale` is auto, finest or coarsest, as for `monorun estimate
// --scale`.
[[gnu::visibility("default")]] Scales estimate_scales(const double* values, std::size_t count, double dt,
                                                      const std::string& scale = "auto",
                                                      std::size_t k_max = 0);

}  // namespace monorun
