#pragma once

#include <optional>

#include "estimate/pool/cross_terms.hpp"
#include "estimate/pool/first_lags.hpp"
#include "estimate/pool/survey.hpp"
#include "estimate/runs/curves.hpp"
#include "estimate/runs/runs.hpp"
#include "estimate/scales/parts.hpp"
#include "estimate/sums/faults.hpp"
#include "estimate/uneven/uneven_sums.hpp"

namespace monorun {

// All that one pass over a pool gathers.
class PoolSums {
 public:
  PoolSums(const Survey& survey, const Analysis& analysis, const Rules& rules);
  PoolSums(const PoolSums&) = delete;
  PoolSums& operator=(const PoolSums&) = delete;
  ~PoolSums() = default;

  void add(const PoolBatch& batch);

  CurveSums curves;
  std::vector<Runs> runs;  // by lag, where the indicator needs them
  LagSums lags;
  std::vector<Faults> faults;  // by coordinate
  double steepest_trend = 0;   // of a step, in any coordinate

  // These compare tracks and coordinates, so they are empty for a lone series.
  Parts parts;
  std::optional<CrossTerms> cross_terms;
  std::vector<std::vector<FirstLags>> first_lags;  // by coordinate and track, where the tracks are short

  std::optional<UnevenSums> uneven;  // fills `lags` and `parts` where the pool has times

 private:
  void prepare_for_tracks();
  struct Cleaned;
  using Tasks = std::vector<std::function<void()>>;

  void add_runs(const PoolBatch& batch);
  void add_faults(std::size_t coordinate, const Faults& own);
  void add_series(const PoolBatch& batch);
  void add_tracks(const PoolBatch& batch, Tasks others);
  [[nodiscard]] std::size_t group_of(const Piece& piece) const;

  const Survey& survey_;
  Ties ties_;
  Indicator indicator_;
  Rules rules_;
  std::size_t frames_;
};

}  // namespace monorun
