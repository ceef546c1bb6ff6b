#pragma once

#include <filesystem>

#include "cli/arguments.hpp"

namespace monorun {

// What the report's script needs for --measured, beside the study at `path`. It reads an image itself, and
// gets a table on its standard input. Throws InputError.
std::vector<std::string> pass_on_measured_web(const Arguments& arguments, const std::filesystem::path& path);

}  // namespace monorun
