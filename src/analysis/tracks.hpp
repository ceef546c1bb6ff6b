#pragma once

#include <filesystem>

#include "estimate/pool/estimate_pool.hpp"
#include "input/tracks/recording.hpp"
#include "model/findings.hpp"

// What `estimate` reports of tracks and coordinates.
namespace monorun {

void add_tracks(const Recording& recording, const PoolEstimate& found, Findings& findings);

// For the report, which only --out needs.
void add_drawings(const Recording& recording, const PoolEstimate& found, Findings& findings);

// Empty for one series.
std::string describe_tracks(const Recording& recording, bool removes_drift);
std::string describe_coordinates(const Findings& findings);

// Whether the file is one that write_per_track made.
bool is_per_track_table(const std::filesystem::path& path);
void write_per_track(const std::filesystem::path& path, const Recording& recording,
                     const PoolEstimate& found);

}  // namespace monorun
