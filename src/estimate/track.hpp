#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "estimate/gaps.hpp"
#include "estimate/kernels/extremes.hpp"

namespace monorun {

// A long gap may be stored shorter than it is: `count` more samples are missing before values[place].
struct Omission {
  std::size_t place = 0;
  double count = 0;
};

// Evenly spaced values of one coordinate, with NaN in the gaps. No increment leads from one track to another.
struct Track {
  std::span<const double> values;
  std::span<const Omission> omissions = {};     // by rising place
  std::optional<Extremes> known_extremes = {};  // save a pass over the values
  Gaps known_gaps = {};  // so do these: all of them, or none. There is then a value at each end

  [[nodiscard]] Extremes extremes() const { return known_extremes ? *known_extremes : extremes_of(values); }
};

}  // namespace monorun
