#pragma once

#include "input/table/trajectory.hpp"

namespace monorun {

// Plain HDF5, netCDF-4, pandas' tables and H5MD.
Source open_hdf5(const std::string& path, const SourceOptions& options);

}  // namespace monorun
