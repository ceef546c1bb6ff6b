#pragma once

#include "base/numbers.hpp"
#include "estimate/curves.hpp"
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

// docs/method.md derives this.
Correction correct(const Variogram& variogram, const Curves& curves);

}  // namespace monorun
