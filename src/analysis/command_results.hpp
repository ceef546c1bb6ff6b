#pragma once

#include <string>
#include <vector>

#include "base/finding.hpp"
#include "paths/series_results.hpp"
#include "task/schema.hpp"

namespace monorun {

struct Quantity {
  std::string name;
  double value;
  std::string description;
  bool is_whole = false;
};

// A result with a value for each coordinate, for each track, or for each point that the report draws.
struct Listed {
  std::string name, dimension;
  std::vector<double> values;
  std::string description;
};

struct NamedCoordinate {
  std::string name;
  double A, A_se;
};

// All that `estimate` or `calibrate` reports on one file.
struct CommandResults {
  std::string kind;  // estimate or calibration
  PathResult result;
  Attributes facts;  // what was read, and the settings
  std::vector<Quantity> quantities;
  Message reason;  // for the verdict
  Findings findings;
  std::vector<double> xi1, xi2;  // of a calibration
  std::vector<NamedCoordinate> coordinates = {};
  std::vector<Listed> lists = {};     // of a pool, in HDF5 alone
  Fields fields = {};                 // of the model's own
  std::vector<Listed> by_state = {};  // one object in JSON; in HDF5, by_state_ precedes each name
  std::vector<Listed> msd = {};
  Attributes facts_of_file = {};  // in HDF5 alone

  [[nodiscard]] std::size_t k_max() const { return result.estimate.curves.L.size(); }
  [[nodiscard]] std::vector<Field> all_fields() const { return series_fields(k_max(), fields); }
  [[nodiscard]] Results results(Fields all) const {
    Results row(all, 1);
    record(result, {row, 0});
    row.mark_missing(0);
    return row;
  }
};

}  // namespace monorun
