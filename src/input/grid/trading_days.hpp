#pragma once

#include "input/grid/grouping.hpp"

namespace monorun {

// For daily stamps in seconds that leave out the same weekdays each week. If the steps over those days are
// like any other, no time passes on them, and the stamps are moved together. So they are over a few holidays.
void close_up_closed_days(Rows& rows, const Grouping& grouping, Notes& notes);

}  // namespace monorun
