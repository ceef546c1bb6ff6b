#pragma once

#include "input/table/table.hpp"

namespace monorun {

// With no time column, an empty row may be layout or a missing sample. A few, or evenly placed ones, are
// taken as layout, and others become gaps.
void settle_empty_rows(Rows& rows, Findings& findings);

}  // namespace monorun
