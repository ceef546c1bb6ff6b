#pragma once

#include <algorithm>

#include "estimate/pool/pool.hpp"
#include "input/columns/request.hpp"
#include "input/table/trajectory.hpp"

namespace monorun {

// What was read, for the user to check.
struct Provenance {
  std::string file, format, columns;
  std::size_t samples = 0;  // positions that are there
  double missing = 0;
  std::size_t gaps = 0;
  Findings findings = {};
  bool is_uneven = false;

  [[nodiscard]] bool has_doubt() const { return std::ranges::any_of(findings, &Finding::may_move_A); }
};

// Tracks, from one file or several.
struct Recording {
  Pool pool;
  double dt = 0;  // the mean step, where the pool has times
  Message dt_source;
  std::string track_basis;
  std::string unit, time_unit;  // empty where they are not known
  std::vector<std::string> coordinates, tracks;
  std::vector<std::pair<std::string, std::size_t>> files;  // each with its number of tracks
  Provenance read;
  bool are_degrees = false, latitude_is_first = false, looks_like_velocity = false;  // by the columns' names
};

// Each throws InputError.
Recording read_recording(Source source, const Request& request);
Recording read_table(Table& table, const Request& request);
Recording read_trajectory(Trajectory& trajectory, const Request& request);

Recording joined(std::vector<Recording> recordings);

void take_stated_spacing(const StatedSpacing& stated, Recording& recording, Findings& findings);

// The edges that the options box or period give so many coordinates. Empty without either.
std::vector<double> periods_asked(const Request& request, std::size_t coordinates);

}  // namespace monorun
