#pragma once

#include <vector>

#include "task/fields.hpp"
#include "web/tally.hpp"

namespace monorun {

// The results of a study's webs, of which `widest` has the most cells across.
std::vector<Field> web_fields(const Web& widest);

// The row has those fields.
void measure_web(const Web& web, const Tally& tally, ResultRow row);

}  // namespace monorun
