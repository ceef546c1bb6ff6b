#pragma once

#include "batch/overview.hpp"
#include "study/tables.hpp"

namespace monorun {

// As `write_tables`, with a row of the summaries for each group. Rank 0 does it alone.
std::optional<std::string> write_batch_tables(const World& world, const TableOrder& order);

// All that the report shows, as scripts/monorun/report/batch_page.py reads it.
std::string report_content(const Overview& overview);

}  // namespace monorun
