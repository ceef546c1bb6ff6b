#pragma once

#include <cmath>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "hdf5/attributes.hpp"
#include "hdf5/dataset.hpp"
#include "task/schema.hpp"

namespace monorun {

using Dimensions = std::vector<std::string>;

// For a dataset whose first index has space for only so many entries of its second.
struct Ragged {
  std::span<const std::uint32_t> room;
  std::function<std::size_t(std::size_t bytes_an_entry)> chunk_length;  // 0 for no chunks
};

// A new result file, in which each dataset has named dimensions and a description.
class DescribedFile {
 public:
  // `kind` is study, estimate or calibration.
  DescribedFile(const std::filesystem::path& path, const std::string& kind, std::int64_t format_version,
                const Attributes& attributes);

  // Once for each name: a second call does nothing.
  void add_dimension(const Dimension& dimension);

  [[nodiscard]] hdf5::Dataset add(std::string_view name, hid_t type, const Dimensions& dimensions,
                                  std::string_view description, const Ragged* ragged = nullptr,
                                  double blank = 0);
  [[nodiscard]] hdf5::Dataset add(const Field& field, Dimensions leading, const Ragged* ragged = nullptr);
  void add_texts(const std::string& name, const std::vector<const char*>& texts, const std::string& dimension,
                 std::string_view description);

  [[nodiscard]] const hdf5::Handle& handle() const { return file_; }
  void close();

 private:
  void describe(const hdf5::Dataset& dataset, const Dimensions& dimensions, std::string_view description);

  hdf5::Handle file_;
  std::map<std::string, hdf5::Dataset> dimensions_;
};

// A word is stored as its index, and a missing one as -1. The netCDF of Debian 12 crashes on arrays of
// strings of fixed length, and ranks can't write any other into a shared file.
inline std::int8_t to_code(double index) { return static_cast<std::int8_t>(std::isnan(index) ? -1 : index); }

}  // namespace monorun
