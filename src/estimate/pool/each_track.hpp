#pragma once

#include <vector>

#include "base/numbers.hpp"
#include "estimate/kernels/squares.hpp"
#include "estimate/pool/pool.hpp"
#include "estimate/rules.hpp"

namespace monorun {

// Of one track, over all its coordinates, for dt = 1. NaN where it is too short.
struct TrackEstimate {
  std::size_t points = 0;
  double A_naive = missing;
  double D = missing, D_se = missing;  // D has no bias, so a short track can have a negative one
};

// Each track's slope of the mean squared increment between the lags k and 2 k, and whether the tracks differ.
class EachTrack {
 public:
  // `trends` and `variances` are each coordinate's mean and variance of a step.
  EachTrack(std::size_t tracks, std::size_t k, std::vector<double> trends, std::vector<double> variances);

  void add(const PoolBatch& batch);

  // Scaled so that the tracks together give A, if there is one.
  [[nodiscard]] std::vector<TrackEstimate> estimates(double A) const;
  // The standard deviation of the tracks' true mean squared increments over their mean. 0 unless it is shown.
  [[nodiscard]] double spread(const Rules& rules) const;

 private:
  // Of the squared increments q that don't overlap, summed over the coordinates. Neighbours share the noise
  // of a position, but q that lie further apart are alike only if their track is unlike others.
  struct Sizes {
    double count = 0, sum = 0, squares = 0;
    double neighbours = 0, neighbour_sum = 0, neighbour_products = 0;
  };
  struct Sums {
    std::size_t points = 0;
    Squares steps, near, far;  // at the lags 1, k and 2 k
    Sizes sizes;
  };

  void add_sizes(const PoolBatch& batch, std::size_t piece, Sizes& total);

  std::size_t k_;
  std::vector<double> trends_, variances_;
  std::vector<Sums> tracks_;
  Squares later_products_;  // of increments two apart, in the units of q
  std::vector<double> q_;
};

}  // namespace monorun
