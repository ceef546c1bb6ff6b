#include "hdf5_input/hdf5_cube.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "hdf5_input/h5md.hpp"

namespace monorun {
namespace {

std::vector<double> shape_by(const hdf5::Shape& shape, const CubeAxes& axes) {
  std::vector<double> ordered;
  for (const std::size_t axis : axes) ordered.push_back(static_cast<double>(shape.at(axis)));
  return ordered;
}

// The order that agrees with the most names. Of equals, one that leaves room for the coordinates comes first.
CubeAxes axes_by_roles(const std::vector<AxisRole>& roles, const hdf5::Shape& shape) {
  constexpr std::array wanted{AxisRole::time, AxisRole::tracks, AxisRole::coordinates};
  CubeAxes axes{0, 1, 2};
  CubeAxes best = axes;
  std::size_t most = 0;
  do {
    std::size_t score = 0;
    for (std::size_t i = 0; i < axes.size(); ++i) score += roles[axes[i]] == wanted[i] ? 4 : 0;
    if (score > 0) score += (shape[axes[2]] <= 3 ? 2 : 0) + (axes[2] == 2 ? 1 : 0);
    if (score > most) std::tie(most, best) = std::pair(score, axes);
  } while (std::next_permutation(axes.begin(), axes.end()));
  return best;
}

char letter_of_coordinate(std::string_view label) {
  if (label.starts_with("lon")) return 'x';
  if (label.starts_with("lat")) return 'y';
  return label.size() == 1 ? label[0] : '?';
}

}  // namespace

Hdf5Cube::Hdf5Cube(std::shared_ptr<const Hdf5File> source, const std::string& path, const CubeAxes& axes)
    : Cube(source->name, "HDF5", shape_by(source->dataset(path)->shape(), axes)),
      file(std::move(source)),
      dataset_(file->dataset(path)),
      variable_(*dataset_, dataset_->members().at(0), file->is_netcdf),
      axes_(axes) {
  file->check_written(*dataset_, path);
  unit = variable_.unit;
}

void Hdf5Cube::take_labels(const Hdf5Variables& variables, const Hdf5Variable& positions) {
  const auto labels_along = [&](std::size_t axis) {
    const Hdf5Variable* ids = variables.ids_along(positions.dimensions[axis]);
    return ids != nullptr && ids->shape[0] == positions.shape[axis] ? variables.labels_in(*ids)
                                                                    : std::vector<std::string>();
  };
  if (auto ids = labels_along(axes_[1]); !ids.empty()) particles = std::move(ids);
  std::string letters;
  for (const std::string& label : labels_along(axes_[2])) {
    letters += letter_of_coordinate(lower_case(label));
    holds_degrees = holds_degrees || lower_case(label).starts_with("lon");
  }
  const std::string_view usual = std::string_view("xyz").substr(0, dimensions);
  if (!std::is_permutation(letters.begin(), letters.end(), usual.begin(), usual.end())) return;
  for (std::size_t c = 0; c < dimensions; ++c) stored_coordinates_[c] = letters.find(usual[c]);
}

void Hdf5Cube::read_block(std::size_t frame) try {
  // Whole chunks, so that none is unpacked twice, as far as 256 MiB allow. Across the stored order, as many.
  const std::size_t size = particles.size() * dimensions;
  const std::size_t chunk = axes_[0] == 0 ? dataset_->chunk_length() : stated_frames;
  const std::size_t wanted = divide_up(divide_up(1U << 20U, size), chunk) * chunk;
  const std::size_t count = std::min({wanted, divide_up(1U << 25U, size), stated_frames - frame});
  hdf5::Box box = dataset_->whole();
  std::tie(box.start[axes_[0]], box.count[axes_[0]]) = std::pair(frame, count);
  block_.resize(count * size);
  dataset_->read(box, block_.data());
  const std::array<std::size_t, 3> stored_strides{box.count[1] * box.count[2], box.count[2], 1};
  for (std::size_t i = 0; i < strides_.size(); ++i) strides_[i] = stored_strides[axes_[i]];
  block_start_ = frame;
  block_end_ = frame + count;
} catch (const hdf5::Error& error) {
  file->refuse_damaged(error);
}

void Hdf5Cube::read_frame(std::size_t frame, std::vector<double>& positions) {
  if (frame == block_end_) read_block(frame);
  for (std::size_t c = 0; c < dimensions; ++c) {
    std::size_t stored = (frame - block_start_) * strides_[0] + stored_coordinates_[c] * strides_[2];
    for (std::size_t at = c; at < positions.size(); at += dimensions, stored += strides_[1])
      positions[at] = static_cast<double>(variable_.value_of(block_[stored]));
  }
}

std::unique_ptr<Trajectory> open_hdf5_cube(const Hdf5Variables& variables, const Hdf5Variable& variable,
                                           const SourceOptions& options) {
  if (variable.shape.size() != 3) return nullptr;
  const std::vector<AxisRole> roles = variables.roles_of(variable);
  const CubeAxes axes = axes_by_roles(roles, variable.shape);
  if (!is_cube(shape_by(variable.shape, axes), options)) return nullptr;
  auto cube = std::make_unique<Hdf5Cube>(variables.file, variable.path, axes);
  cube->take_labels(variables, variable);
  // H5MD's positions, asked for as a bare array.
  if (const std::string group = h5md_group_of(variable.path, {});
      !group.empty() && hdf5::open_object(variables.file->handle, group + "/box/edges"))
    cube->unread_box = group + "/box";
  cube->time_dimension = variable.dimensions[axes[0]];
  cube->knows_time_axis = roles[axes[0]] == AxisRole::time || roles[axes[1]] == AxisRole::tracks;
  return cube;
}

}  // namespace monorun
