#include "hdf5/dataset.hpp"

#include <hdf5_hl.h>

namespace monorun::hdf5 {
namespace {

Handle make_space(const Shape& shape) {
  return {H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr), "describe an array"};
}

}  // namespace

template <>
hid_t type_of<double>() {
  return H5T_NATIVE_DOUBLE;
}
template <>
hid_t type_of<std::int64_t>() {
  return H5T_NATIVE_INT64;
}
template <>
hid_t type_of<std::int32_t>() {
  return H5T_NATIVE_INT32;
}
template <>
hid_t type_of<std::uint64_t>() {
  return H5T_NATIVE_UINT64;
}
template <>
hid_t type_of<std::uint8_t>() {
  return H5T_NATIVE_UINT8;
}
template <>
hid_t type_of<std::int8_t>() {
  return H5T_NATIVE_INT8;
}

Dataset Dataset::create(const Handle& file, const std::string& name, hid_t type, const Shape& shape) {
  const std::string action = "create " + name;
  const Handle options(H5Pcreate(H5P_DATASET_CREATE), action);
  check(H5Pset_alloc_time(options.id(), H5D_ALLOC_TIME_EARLY), action);
  check(H5Pset_fill_time(options.id(), H5D_FILL_TIME_NEVER), action);
  check(H5Pset_obj_track_times(options.id(), false), action);
  return {{H5Dcreate2(file.id(), name.c_str(), type, make_space(shape).id(), H5P_DEFAULT, options.id(),
                      H5P_DEFAULT),
           action},
          name};
}

Dataset Dataset::open(const Handle& file, const std::string& name) {
  return {{H5Dopen2(file.id(), name.c_str(), H5P_DEFAULT), "open " + name}, name};
}

Shape Dataset::shape() const {
  const Handle space(H5Dget_space(handle_.id()), reading_);
  Shape shape(check(H5Sget_simple_extent_ndims(space.id()), reading_));
  check(H5Sget_simple_extent_dims(space.id(), shape.data(), nullptr), reading_);
  return shape;
}

Box Dataset::whole() const {
  const Shape count = shape();
  return {Shape(count.size()), count};
}

bool Dataset::holds_numbers() const {
  const H5T_class_t kind = H5Tget_class(Handle(H5Dget_type(handle_.id()), reading_).id());
  return kind == H5T_INTEGER || kind == H5T_FLOAT;
}

bool Dataset::holds_integers() const {
  return H5Tget_class(Handle(H5Dget_type(handle_.id()), reading_).id()) == H5T_INTEGER;
}

Dataset::Spaces Dataset::select(const Box& box) const {
  Handle in_file(H5Dget_space(handle_.id()), reading_);
  if (H5Sget_simple_extent_ndims(in_file.id()) != static_cast<int>(box.count.size())) {
    throw Error("HDF5 could not " + reading_ + ": it has the wrong number of dimensions");
  }
  if (!box.count.empty()) {
    check(H5Sselect_hyperslab(in_file.id(), H5S_SELECT_SET, box.start.data(), nullptr, box.count.data(),
                              nullptr),
          reading_);
  }
  return {make_space(box.count), std::move(in_file)};
}

void Dataset::make_dimension(const std::string& name) const {
  check(H5DSset_scale(handle_.id(), name.c_str()), writing_);
}

void Dataset::attach(unsigned axis, const Dataset& dimension) const {
  check(H5DSattach_scale(handle_.id(), dimension.handle_.id(), axis), writing_);
}

}  // namespace monorun::hdf5
