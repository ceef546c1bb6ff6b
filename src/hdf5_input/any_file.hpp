#pragma once

#include "hdf5/file.hpp"
#include "hdf5_input/hdf5_source.hpp"
#include "input/formats.hpp"

namespace monorun {

// A file of any format. "-" is standard input.
inline Source open_source(const std::string& path, const SourceOptions& options) {
  return path != "-" && hdf5::is_hdf5(path) ? open_hdf5(path, options)
                                            : open_source(open_bytes(path), options);
}

}  // namespace monorun
