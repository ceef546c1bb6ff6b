#pragma once

#include <span>
#include <vector>

#include "base/numbers.hpp"
#include "estimate/rules.hpp"
#include "estimate/settings.hpp"
#include "estimate/sums/faults.hpp"
#include "estimate/sums/octaves.hpp"
#include "estimate/verdict.hpp"

namespace monorun {

inline constexpr double z_95 = 1.959963984540054;

// A range of lags over which the series is a diffusion.
struct Scale {
  double A = missing, A_se = missing;
  double k_low = missing, k_high = missing;

  [[nodiscard]] double A_low() const { return A - z_95 * A_se; }
  [[nodiscard]] double A_high() const { return A + z_95 * A_se; }
};

// The A that the series shows at the lag k alone: the root of its increments' spectrum at the period 2 k.
struct LocalA {
  double k = missing, A = missing, A_se = missing;
};

// The mean squared displacement grows as this power of time.
struct Exponent {
  double value = missing, error = missing;
};

// What is known of a motion that levels off.
struct Confinement {
  double A_upper_bound = missing;  // of the long-time A
  double trap_size = missing;      // the standard deviation of the position
};

// The variance that white noise adds to each value, less what blur takes. The mean squared displacement
// lies twice this above its line.
struct WhiteNoise {
  double variance = missing, error = missing;
};

// What the search for scales finds, for dt = 1.
struct Correction {
  Cause cause = Cause::few_samples;
  Scale quoted;                     // missing with `no_scale`
  double sampling_error = missing;  // of the quoted A, without the allowance for hidden steps
  std::vector<Scale> scales;        // finest first
  std::vector<LocalA> local;        // by rising k
  std::size_t outliers = 0;
  std::size_t jumps = 0;
  double A_without_jumps = missing;
  std::vector<double> tone_periods = {};  // in samples
  bool levels_off = false;                // past the last scale, as in a trap
  std::vector<Scale> coordinates = {};    // of a pool, at the quoted scale, without the jumps
  std::size_t frozen = 0;
  Exponent exponent = {};        // with the cause `anomalous`
  Confinement confinement = {};  // where it levels off
  bool speeds_up = false;        // past the last scale, as under a slow drift
  WhiteNoise noise = {};         // where it is all that bends the spectrum at the finest scale
};

Scale with_jumps(Scale scale, std::span<const Jump> jumps, double increments);
// Counts the faults that were taken out, and puts the jumps back into each A.
void add_faults(const Faults& faults, double increments, Correction& result);
bool is_constant(const Octaves& octaves, double trend);

}  // namespace monorun
