#pragma once

#include "input/tracks/recording.hpp"

namespace monorun {

// The points along each fiber of a file.
struct FiberPoints {
  std::vector<Values> fibers;  // x and y, both NaN where either is missing
  Provenance read;
  std::string unit = {};  // of both, if the file names one
};

// Of the request, it takes `columns`, which is X,Y, and `track_column`.
FiberPoints read_points(Source source, const Request& request);

}  // namespace monorun
