#pragma once

#include <memory>

#include "hdf5_input/cf.hpp"
#include "input/table/table.hpp"

namespace monorun {

// One line through a dataset.
struct Hdf5Column {
  std::string name;
  std::shared_ptr<const hdf5::Dataset> dataset;
  hdf5::Box box;
  std::size_t axis = 0;
  hdf5::Member member;
  std::size_t element = 0;  // of a member that is an array
  long double seconds = 0;  // in the unit of its stamps, where the attributes don't tell
};

// Throws InputError unless that path of a study is finished and matches its checksum.
using PathCheck = std::function<void(std::size_t point, std::size_t replicate)>;

struct Hdf5File {
  std::string name;
  hdf5::Handle handle;
  bool is_netcdf = false;
  PathCheck check_path = {};

  [[noreturn]] void refuse_damaged(const hdf5::Error& error) const;
  [[nodiscard]] std::shared_ptr<const hdf5::Dataset> dataset(const std::string& path) const;
  // From the attributes of a dataset or of the groups that hold it.
  [[nodiscard]] std::optional<StatedSpacing> spacing_of(std::string path) const;
  // Throws InputError for a large dataset that was never written, before its fill values take the memory.
  void check_written(const hdf5::Dataset& values, const std::string& path) const;
  [[nodiscard]] bool is_study() const;
  // At a point of a study in which that setting is an axis.
  [[nodiscard]] std::optional<double> setting_at(const std::string& key, hsize_t point) const;
};

// The columns have one length.
std::unique_ptr<Table> make_hdf5_table(std::shared_ptr<const Hdf5File> file, std::vector<Hdf5Column> columns);

// A column for each member of a one-dimensional dataset, and for each element of those that are arrays.
std::vector<Hdf5Column> columns_of_records(const std::shared_ptr<const hdf5::Dataset>& dataset);

}  // namespace monorun
