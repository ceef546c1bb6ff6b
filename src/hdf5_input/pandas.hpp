#pragma once

#include "hdf5_input/hdf5_table.hpp"

namespace monorun {

// The columns of what DataFrame.to_hdf or Series.to_hdf wrote to this group, in either format, with the index
// first.
std::vector<Hdf5Column> pandas_columns(const Hdf5File& file, const std::string& group);

}  // namespace monorun
