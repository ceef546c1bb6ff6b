#pragma once

#include "input/tracks/recording.hpp"

namespace monorun {

// The points along a fiber.
struct FiberPoints {
  std::vector<double> x, y;  // both NaN where either is missing
  Provenance read;
};

// `columns` is X,Y.
FiberPoints read_points(Source source, const std::optional<std::string>& columns);

}  // namespace monorun
