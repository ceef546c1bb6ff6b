#pragma once

#include <span>
#include <vector>

#include "estimate/pool/pool.hpp"
#include "estimate/rules.hpp"
#include "estimate/sums/octaves.hpp"

namespace monorun {

// How far simultaneous tracks move together, at the lags 1, 2, 4 and so on. Independent tracks have no cross
// terms in the square of their sum, whatever each one's memory.
class CrossTerms {
 public:
  explicit CrossTerms(const Pool& pool);

  void add(std::span<const double> x, std::size_t track, std::size_t coordinate, std::size_t first_frame,
           double trend);

  // Sets by how much each lag's variances exceed those of independent tracks and coordinates.
  void mark_redundancy(Octaves& octaves, const Rules& rules) const;
  // The largest share of the squared increments that all tracks are shown to have in common, up to that lag.
  [[nodiscard]] double common_share(const Octaves& octaves, double longest_lag, const Rules& rules) const;

 private:
  // Over the increments e of one coordinate at one time, in one half of the tracks. A drift is common to both
  // halves, and a bond between neighbours is not.
  struct Steps {
    double count = 0, sum = 0, squares = 0;

    [[nodiscard]] Steps about(double mean) const {
      return {count, sum - count * mean, squares - mean * (2 * sum - count * mean)};
    }
  };
  // Over all e^2 at one time, each less its own track's mean.
  struct Excesses {
    double sum = 0, squares = 0;
  };
  struct Lag {
    std::vector<std::vector<std::array<Steps, 2>>> steps;  // by coordinate and time
    std::vector<Excesses> excesses;                        // by time
  };

  std::size_t run_ = 1;  // so many tracks in a row lie in one half
  std::vector<Lag> lags_;
  std::vector<double> increments_;
};

}  // namespace monorun
