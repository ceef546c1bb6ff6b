#pragma once

#include <string>
#include <vector>

#include "web/web.hpp"

// What is refused before any work, and what the user is told.
namespace monorun {

inline constexpr std::string_view smaller_map = "raise web.cell, or lower web.length or web.nozzles";

std::string describe_map(const Web& web);
double steps_in_all(const Web& web);

// Returns the web. Throws InputError unless it, and the web of the least spacing, has a map that can be kept.
const Web& checked_map(const Web& widest, double least_spacing);
// Throws InputError for a belt that makes no web, or for endless work.
void check_laying(const Web& web);

std::vector<std::string> remarks_on(const std::vector<Web>& webs);

}  // namespace monorun
