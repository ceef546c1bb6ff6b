#pragma once

#include "tasks/webs/production_line.hpp"

namespace monorun {

// A replicate is one web. The line's defaults are filled in. Throws InputError for a map that can't be kept.
std::shared_ptr<const Task> make_web_task(ProductionLine line, std::uint64_t seed);

}  // namespace monorun
