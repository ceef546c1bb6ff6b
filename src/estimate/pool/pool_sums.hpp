#pragma once

#include "estimate/pool/first_lags.hpp"
#include "estimate/pool/survey.hpp"
#include "estimate/pool/together.hpp"
#include "estimate/runs/curves.hpp"
#include "estimate/runs/runs.hpp"
#include "estimate/scales/parts.hpp"
#include "estimate/sums/faults.hpp"

namespace monorun {

// All that one pass over a pool gathers.
class PoolSums {
 public:
  PoolSums(const Survey& survey, const Analysis& analysis, const Rules& rules);

  void add(const PoolBatch& batch);

  CurveSums curves;
  std::vector<Runs> runs;  // by lag, where the indicator needs them
  LagSums lags;
  Parts parts;
  Together together;
  std::vector<Faults> faults;                      // by coordinate
  std::vector<std::vector<FirstLags>> first_lags;  // by coordinate and track, where the tracks are brief

 private:
  void add_curves(std::span<const double> x);
  void add_lags(const PoolBatch& batch, std::size_t coordinate);

  const Survey& survey_;
  Ties ties_;
  Indicator indicator_;
  Rules rules_;
  std::size_t frames_;
};

}  // namespace monorun
