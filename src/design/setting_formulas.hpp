#pragma once

#include "design/varied_keys.hpp"

namespace monorun {

// The name that a formula has for an axis: its key without the section.
std::string formula_name(const Axis& axis);

// Works out the formulas of a key at each point, into its axis, and lists their values in its setting. Where
// it has several, the axis holds the number of each point's. They may use any other number of the study but
// the axes that are `unknown`. Throws InputError.
void apply_formulas(const VariedKey& varied, std::size_t axis, const Task& task,
                    std::span<const std::size_t> unknown, Points& points);

}  // namespace monorun
