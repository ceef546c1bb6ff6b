#pragma once

#include "input/bytes/bytes.hpp"
#include "input/table/trajectory.hpp"

namespace monorun {

// The format is told from the content. "-" is standard input.
Source open_source(const std::string& path, const SourceOptions& options);
Source open_source(std::unique_ptr<Bytes> bytes, const SourceOptions& options);

}  // namespace monorun
