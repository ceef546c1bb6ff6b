#pragma once

#include <filesystem>

#include "analysis/command_results.hpp"

namespace monorun {

// Whether the file is one that write_result_file made, and so can be made again in a moment.
bool is_result_file(const std::filesystem::path& path);

// The file appears only once it is whole.
void write_result_file(const std::filesystem::path& path, const CommandResults& reported);

}  // namespace monorun
