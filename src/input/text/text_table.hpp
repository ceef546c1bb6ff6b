#pragma once

#include "input/bytes/bytes.hpp"
#include "input/table/number_text.hpp"
#include "input/table/table.hpp"

namespace monorun {

std::unique_ptr<Table> open_text_table(std::unique_ptr<Bytes> bytes, std::optional<Decimal> decimal);

}  // namespace monorun
