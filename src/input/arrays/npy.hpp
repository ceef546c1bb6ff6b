#pragma once

#include "input/arrays/archive.hpp"
#include "input/bytes/bytes.hpp"

namespace monorun {

// `name` is that of its column, if it has just one.
Source open_npy(std::unique_ptr<Bytes> bytes, const SourceOptions& options, const std::string& name = "");

Source open_npz(Bytes& bytes, const SourceOptions& options);

}  // namespace monorun
