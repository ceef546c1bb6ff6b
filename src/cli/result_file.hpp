#pragma once

#include <filesystem>

#include "model/findings.hpp"

namespace monorun {

// Whether the file is one that write_findings made, and so can be made again in a moment.
bool holds_findings(const std::filesystem::path& path);

// The file appears only once it is whole.
void write_findings(const std::filesystem::path& path, const Findings& findings);

}  // namespace monorun
