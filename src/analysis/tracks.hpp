#pragma once

#include <filesystem>

#include "analysis/command_results.hpp"
#include "analysis/printout.hpp"
#include "estimate/pool/estimate_pool.hpp"
#include "input/tracks/recording.hpp"

// What `estimate` reports of tracks and coordinates.
namespace monorun {

void add_track_counts(const PoolEstimate& found, CommandResults& reported);
void add_tracks(const Recording& recording, const PoolEstimate& found, CommandResults& reported);

// For the report, which only a result file needs.
void add_drawings(const Recording& recording, const PoolEstimate& found, CommandResults& reported);

// These add nothing for one series.
void describe_tracks(const Recording& recording, bool removes_drift, Printout& out);
void describe_coordinates(const CommandResults& reported, Printout& out);

}  // namespace monorun
