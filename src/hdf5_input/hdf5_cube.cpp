#include "hdf5_input/hdf5_cube.hpp"

#include <algorithm>

namespace monorun {
namespace {

std::vector<double> shape_of(const Hdf5File& file, const std::string& path) {
  const hdf5::Shape shape = file.dataset(path)->shape();
  return {shape.begin(), shape.end()};
}

}  // namespace

Hdf5Cube::Hdf5Cube(std::shared_ptr<const Hdf5File> source, const std::string& path)
    : Cube(source->name, "HDF5", shape_of(*source, path)),
      file(std::move(source)),
      dataset_(file->dataset(path)),
      variable_(*dataset_, dataset_->members().at(0), file->is_netcdf) {
  unit = variable_.unit;
}

void Hdf5Cube::read_frame(std::size_t frame, std::vector<double>& positions) try {
  if ((frame - block_start_) * positions.size() == block_.size()) {
    // Whole chunks, so that none is unpacked twice, as far as 256 MiB allow.
    const std::size_t chunk = dataset_->chunk_length();
    const std::size_t wanted = divide_up(divide_up(1U << 20U, positions.size()), chunk) * chunk;
    const std::size_t count =
        std::min({wanted, divide_up(1U << 25U, positions.size()), stated_frames - frame});
    block_.resize(count * positions.size());
    dataset_->read({{frame, 0, 0}, {count, particles.size(), dimensions}}, block_.data());
    block_start_ = frame;
  }
  const double* stored = &block_[(frame - block_start_) * positions.size()];
  for (double& position : positions) position = static_cast<double>(variable_.value_of(*stored++));
} catch (const hdf5::Error& error) {
  file->refuse_damaged(error);
}

}  // namespace monorun
