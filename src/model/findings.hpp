#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <variant>
#include <vector>

#include "model/fields.hpp"

namespace monorun {

using Attribute = std::variant<std::int64_t, double, std::string>;
using Attributes = std::map<std::string, Attribute>;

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
struct Findings {
  std::string kind;  // estimate or calibration
  PathResult result;
  Attributes facts;  // what was read, and the settings
  std::vector<Quantity> quantities;
  std::vector<std::string> notes;
  std::vector<double> xi1, xi2;  // of a calibration
  std::vector<NamedCoordinate> coordinates = {};
  std::vector<Listed> lists = {};  // of a pool, in HDF5 alone
  Fields fields = series_fields();
  std::vector<Listed> by_state = {};  // one object in JSON; in HDF5, by_state_ precedes each name

  [[nodiscard]] std::size_t k_max() const { return result.estimate.curves.L.size(); }
  [[nodiscard]] Results results() const {
    Results all(fields, 1, k_max());
    all.set(0, result);
    return all;
  }
};

}  // namespace monorun
