#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "store/described_file.hpp"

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
struct Findings {
  std::string kind;  // estimate or calibration
  PathResult result;
  Attributes facts;  // what was read, and the settings
  std::vector<Quantity> quantities;
  std::vector<std::string> notes;
  std::span<const double> xi1, xi2;  // of a calibration
  std::vector<NamedCoordinate> coordinates = {};
  std::vector<Listed> lists = {};  // of a pool, in HDF5 alone
  Fields fields = series_fields();
  std::vector<Listed> by_state = {};  // one object in JSON; in HDF5, by_state_ precedes each name

  [[nodiscard]] std::size_t k_max() const { return result.estimate.curves.L.size(); }
  [[nodiscard]] Results results() const;
};

// Whether the file is one that write_findings made, and so can be made again in a moment.
bool holds_findings(const std::filesystem::path& path);

// The file appears only once it is whole.
void write_findings(const std::filesystem::path& path, const Findings& findings);

}  // namespace monorun
