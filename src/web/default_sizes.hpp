#pragma once

#include <cstddef>

namespace monorun {

// What a study file may leave out follows from the throwing ranges.
struct DefaultSizes {
  static constexpr std::size_t nozzles = 100;

  DefaultSizes(double sigma1, double sigma2);

  // So many cells, as a person would type that length.
  static double times(double count, double cell);

  double cell, spacing;
};

}  // namespace monorun
