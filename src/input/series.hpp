#pragma once

#include "estimate/track.hpp"
#include "input/table.hpp"

namespace monorun {

struct SeriesRequest {
  std::optional<std::string> column, time_column;
  std::optional<double> dt, period;
  bool log = false;
  std::size_t k_max = 400;  // at most
};

// What was read, for the user to check.
struct Provenance {
  std::string file, format, columns;
  std::size_t samples = 0;  // values that are there
  double missing = 0;
  std::size_t gaps = 0;
  Notes notes;
};

struct Series {
  std::vector<double> values;  // evenly spaced, NaN in gaps
  double dt = 0;
  std::string dt_source;
  Provenance read;
  std::vector<Omission> omissions = {};
};

Series read_series(Table& table, const SeriesRequest& request);

struct Points {
  std::vector<double> x, y;  // both NaN where either is missing
  Provenance read;
};

// `columns` is X,Y.
Points read_points(Table& table, const std::optional<std::string>& columns);

}  // namespace monorun
