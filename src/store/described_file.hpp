#pragma once

#include <cmath>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "hdf5/attributes.hpp"
#include "hdf5/dataset.hpp"
#include "model/findings.hpp"

namespace monorun {

// Raise this with any change that an older program would misread, and keep reading the older versions. A file
// states the first version that can hold it.
inline constexpr std::int64_t newest_format = 4;

using Dimensions = std::vector<std::string>;

// A new result file, in which each dataset has named dimensions and a description.
class DescribedFile {
 public:
  // `kind` is study, estimate or calibration.
  DescribedFile(const std::filesystem::path& path, const std::string& kind, std::int64_t format_version,
                const Attributes& attributes);

  // The coordinate counts from `first`.
  void add_dimension(const std::string& name, std::size_t size, std::int32_t first,
                     std::string_view description);
  void add_dimension(const Dimension& own);
  void add_result_dimensions(std::size_t k_max);
  // A study has the same room for the scales and the local A of each path.
  void add_ragged_dimensions();
  // One series needs no padding, and this result itself is the coordinate of its axis.
  void add_as_dimension(const Field& field, std::span<const double> values);

  [[nodiscard]] hdf5::Dataset add(std::string_view name, hid_t type, const Dimensions& dimensions,
                                  std::string_view description);
  [[nodiscard]] hdf5::Dataset add(const Field& field, Dimensions leading);

  void close();

 private:
  void keep_dimension(const std::string& name, hdf5::Dataset dimension, std::string_view description);

  hdf5::Handle file_;
  std::map<std::string, hdf5::Dataset> dimensions_;
  std::map<Axis, std::string> axis_names_;
};

// A word is stored as its index, and a missing one as -1. The netCDF of Debian 12 crashes on arrays of
// strings of fixed length, and parallel HDF5 cannot write any other.
inline std::int8_t to_code(double index) { return static_cast<std::int8_t>(std::isnan(index) ? -1 : index); }

}  // namespace monorun
