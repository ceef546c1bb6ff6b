#pragma once

#include <cstddef>
#include <vector>

#include "input/table.hpp"

namespace monorun {

// With no time column, an empty row may be layout or a missing sample. A few, or evenly placed ones, are
// taken as layout, and others become gaps. Each entry of `places` is the number of samples above an empty
// row.
void settle_empty_rows(std::vector<std::size_t> places, Rows& rows, Notes& notes);

}  // namespace monorun
