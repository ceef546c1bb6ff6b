#pragma once

#include "input/text/dialect.hpp"

namespace monorun {

// The orders of day, month and year that the column's first rows leave open. There is at least one.
std::vector<DateOrder> possible_date_orders(const Dialect& dialect, std::size_t column);

}  // namespace monorun
