#pragma once

#include <span>

#include "base/numbers.hpp"
#include "estimate/variogram.hpp"
#include "estimate/verdict.hpp"

namespace monorun {

// A for dt = 1, free of the bias from the fine scale and from the drift. Missing with `no_scale`.
struct Correction {
  Cause cause = Cause::few_samples;
  double A = missing;
  double A_se = missing;
  double k_low = missing;  // the lags that were fitted
  double k_high = missing;
};

// docs/method.md derives this. L is the mean run length from k = 1 on.
Correction correct(const Variogram& variogram, std::span<const double> L);

}  // namespace monorun
