#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "estimate/estimate.hpp"
#include "estimate/pool/displacements.hpp"
#include "estimate/pool/each_track.hpp"

namespace monorun {

struct CoordinateEstimate {
  std::size_t place = 0;  // among the pool's coordinates
  double A = missing, A_se = missing;
  double drift = 0;  // its mean velocity, if that is shown not to be 0
};

struct StateResults;

// All that the estimator finds. A is that of one coordinate, and the root mean square over all tracks and
// coordinates.
struct PoolEstimate {
  Estimate pooled;
  std::vector<CoordinateEstimate> coordinates;  // those that move
  std::vector<TrackEstimate> tracks;
  bool anisotropic = false;
  bool mixed_tracks = false;
  double spread = 0;        // of A^2 between the tracks, over its mean; 0 unless it is shown
  double common_share = 0;  // of the squared increments, that all tracks have in common; 0 unless it is shown
  bool drift_was_removed = false;
  std::shared_ptr<const StateResults> state = {};  // null with StateAnalysis::none
  bool follows_sampling = false;                   // A changes with the rate of uneven samples
  // The standard deviation of white noise on each value, if there is no blur. NaN unless it is shown.
  double localisation_error = missing, localisation_error_se = missing;
  double localisation_error_blurred = missing;  // if each value is a mean over its whole step
  Displacements msd = {};                       // where it was asked for

  [[nodiscard]] bool has_common_drift() const;
};

// Whether to test if A depends on the state, and whether also to fit A(x) and F(x).
enum class StateAnalysis { none, test, fit };

struct PoolOptions {
  bool removes_drift = false;
  StateAnalysis state = StateAnalysis::none;
  std::function<void(double share_done)> progress = {};
  Rules rules = {};
  bool wants_msd = false;
};

// The one estimator, behind every command, the library and Python. docs/scales.md and docs/tracks.md derive
// it. Throws InputError for an infinite value, a dt that is not positive, or a k_max that the tracks are too
// short for.
PoolEstimate estimate_pool(const Pool& pool, double dt, const Analysis& analysis,
                           const PoolOptions& options = {});

// The longest lag at which the tracks have as many pairs of increments as a series has at its default.
std::size_t default_k_max(const Pool& pool);

}  // namespace monorun
