#pragma once

#include <string_view>

// The formats of molecular dynamics, which MDAnalysis and ASE read for us.
namespace monorun {

// As scripts/monorun/molecular/sources.py names it. Empty for any other file.
std::string_view molecular_format(std::string_view name, std::string_view start);

bool has_molecular_name(std::string_view name);

}  // namespace monorun
