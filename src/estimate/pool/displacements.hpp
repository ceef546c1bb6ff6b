#pragma once

#include <vector>

#include "estimate/kernels/squares.hpp"
#include "estimate/pool/survey.hpp"
#include "estimate/rules.hpp"

namespace monorun {

// The mean squared displacement of one coordinate, over all tracks and coordinates.
struct Displacements {
  std::vector<double> times, squares;
};

// Takes it at each lag up to 20, and at ten lags a decade from there on.
class DisplacementSums {
 public:
  // `known` is A_hat for dt = 1, as far as it saves the work. The survey must outlive this.
  DisplacementSums(const Survey& survey, std::size_t longest_lag, std::span<const double> known);

  void add(const PoolBatch& batch);
  void add_without_glitches(const PoolBatch& batch, const Rules& rules);

  // In the data's units. Lags without a pair of values are left out.
  [[nodiscard]] Displacements finish(double dt) const;

 private:
  struct Lag {
    std::size_t k;
    std::size_t stride;  // between the pairs that are taken; 0 where the result is known
    Squares squares = {};
    double duration = 0;  // of the pairs together, at uneven times
  };

  void add_track(const Track& track, const Piece& piece);
  void add_part(std::span<const double> x, std::span<const double> times);

  const Survey& survey_;
  std::vector<Lag> lags_;
};

}  // namespace monorun
