#pragma once

#include <string>
#include <vector>

#include "web/measures.hpp"

// What is refused before any work, and what the user is told.
namespace monorun {

inline constexpr std::string_view smaller_map = "raise web.cell, or lower web.length or web.nozzles";

std::string describe_map(const Web& web);
double steps_in_all(const Web& web);

// The checks throw InputError.

// Whether the maps of the widest and the narrowest web can be kept, and show the sizes that are asked for.
void check_maps(const Web& widest, const Web& narrowest, const WebSizes& sizes);
// For a belt that makes no web, or for endless work.
void check_laying(const Web& web, bool has_units);

std::vector<std::string> remarks_on(const std::vector<Web>& webs, bool has_units);

// In mm where the study has units.
std::string spell_length(double length, bool has_units);

}  // namespace monorun
