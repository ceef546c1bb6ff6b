#pragma once

#include "input/bytes/bytes.hpp"
#include "input/table/trajectory.hpp"

namespace monorun {

// The format is told from the content. HDF5 has a layer of its own.
Source open_source(std::unique_ptr<Bytes> bytes, const SourceOptions& options);

}  // namespace monorun
