#pragma once

#include <filesystem>

#include "analysis/describe.hpp"

// The table with a row for each track.
namespace monorun {

// Whether the file is one that write_per_track made.
bool is_per_track_table(const std::filesystem::path& path);
void write_per_track(const std::filesystem::path& path, const Recording& recording, const PoolEstimate& found,
                     const Units& units);
// The same as a list for each column.
std::string per_track_json(const Recording& recording, const PoolEstimate& found);

}  // namespace monorun
