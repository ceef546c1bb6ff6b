#include "hdf5/dataset.hpp"

#include <hdf5_hl.h>

#include <algorithm>
#include <array>
#include <memory>

#include "hdf5/texts.hpp"

namespace monorun::hdf5 {
namespace {

Handle make_space(const Shape& shape) {
  return {H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr), "describe an array"};
}

Handle create_with(const Handle& options, const Handle& file, const std::string& name, hid_t type,
                   const Shape& shape) {
  const std::string action = "create " + name;
  check(H5Pset_obj_track_times(options.id(), false), action);
  return {H5Dcreate2(file.id(), name.c_str(), type, make_space(shape).id(), H5P_DEFAULT, options.id(),
                     H5P_DEFAULT),
          action};
}

Member describe(const std::string& name, const Handle& type) {
  const H5T_class_t kind = H5Tget_class(type.id());
  const bool is_integer = kind == H5T_INTEGER;
  return {name, 1, is_integer || kind == H5T_FLOAT ? H5Tget_size(type.id()) : 0, is_integer,
          !is_integer || H5Tget_sign(type.id()) != H5T_SGN_NONE};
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
  return {create_with(options, file, name, type, shape), name};
}

Dataset Dataset::create_filled(const Handle& file, const std::string& name, hid_t type, const Shape& shape,
                               double fill, const Shape& chunk) {
  const std::string action = "create " + name;
  const Handle options(H5Pcreate(H5P_DATASET_CREATE), action);
  if (!chunk.empty()) check(H5Pset_chunk(options.id(), static_cast<int>(chunk.size()), chunk.data()), action);
  check(H5Pset_alloc_time(options.id(), chunk.empty() ? H5D_ALLOC_TIME_EARLY : H5D_ALLOC_TIME_INCR), action);
  check(H5Pset_fill_value(options.id(), H5T_NATIVE_DOUBLE, &fill), action);
  return {create_with(options, file, name, type, shape), name};
}

Dataset Dataset::create_texts(const Handle& file, const std::string& name,
                              const std::vector<const char*>& texts) {
  const std::string action = "create " + name;
  const Handle type(H5Tcopy(H5T_C_S1), action);
  check(H5Tset_size(type.id(), H5T_VARIABLE), action);
  check(H5Tset_cset(type.id(), H5T_CSET_UTF8), action);
  Handle dataset =
      create_with({H5Pcreate(H5P_DATASET_CREATE), action}, file, name, type.id(), {texts.size()});
  check(H5Dwrite(dataset.id(), type.id(), H5S_ALL, H5S_ALL, H5P_DEFAULT, texts.data()), action);
  return {std::move(dataset), name};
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

std::vector<Member> Dataset::members() const {
  const Handle type(H5Dget_type(handle_.id()), reading_);
  if (H5Tget_class(type.id()) != H5T_COMPOUND) return {describe("", type)};
  std::vector<Member> members;
  for (int i = 0; i < H5Tget_nmembers(type.id()); ++i) {
    const std::unique_ptr<char, herr_t (*)(void*)> name(H5Tget_member_name(type.id(), i), H5free_memory);
    const Handle own(H5Tget_member_type(type.id(), i), reading_);
    if (!name) fail(reading_);
    if (H5Tget_class(own.id()) != H5T_ARRAY) {
      members.push_back(describe(name.get(), own));
      continue;
    }
    const Handle element(H5Tget_super(own.id()), reading_);
    members.push_back(describe(name.get(), element));
    members.back().count = H5Tget_size(own.id()) / std::max<std::size_t>(1, H5Tget_size(element.id()));
    if (H5Tget_array_ndims(own.id()) != 1) members.back().bytes = 0;
  }
  return members;
}

void Dataset::read_as(const Box& box, const Member& member, hid_t number, void* data) const {
  const Spaces spaces = select(box);
  const auto read_with = [&](hid_t type) {
    check(H5Dread(handle_.id(), type, spaces.in_memory.id(), spaces.in_file.id(), H5P_DEFAULT, data),
          reading_);
  };
  if (member.name.empty()) return read_with(number);
  const Handle stored(H5Dget_type(handle_.id()), reading_);
  const bool is_array =
      H5Tget_member_class(stored.id(), H5Tget_member_index(stored.id(), member.name.c_str())) == H5T_ARRAY;
  const hsize_t count = member.count;
  const Handle own(is_array ? H5Tarray_create2(number, 1, &count) : H5Tcopy(number), reading_);
  const Handle record(H5Tcreate(H5T_COMPOUND, H5Tget_size(own.id())), reading_);
  check(H5Tinsert(record.id(), member.name.c_str(), 0, own.id()), reading_);
  read_with(record.id());
}

std::size_t Dataset::chunk_length() const {
  const Handle options(H5Dget_create_plist(handle_.id()), reading_);
  hsize_t length = 1;
  if (H5Pget_layout(options.id()) == H5D_CHUNKED) check(H5Pget_chunk(options.id(), 1, &length), reading_);
  return std::max<hsize_t>(1, length);
}

bool Dataset::is_unwritten() const {
  const Handle options(H5Dget_create_plist(handle_.id()), reading_);
  const bool lies_elsewhere =
      H5Pget_layout(options.id()) == H5D_VIRTUAL || H5Pget_external_count(options.id()) > 0;
  return !lies_elsewhere && H5Dget_storage_size(handle_.id()) == 0;
}

std::optional<double> Dataset::fill_value() const {
  const Handle options(H5Dget_create_plist(handle_.id()), reading_);
  H5D_fill_value_t status = H5D_FILL_VALUE_UNDEFINED;
  double value = 0;
  const bool is_set = H5Pfill_value_defined(options.id(), &status) >= 0 &&
                      status == H5D_FILL_VALUE_USER_DEFINED &&
                      H5Pget_fill_value(options.id(), H5T_NATIVE_DOUBLE, &value) >= 0;
  return is_set ? std::optional(value) : std::nullopt;
}

std::string Dataset::scale_of(unsigned axis) const {
  // The library takes this attribute for a list of references an axis, and crashes if it is none.
  if (H5Aexists(handle_.id(), "DIMENSION_LIST") <= 0) return "";
  const Handle list(H5Aopen(handle_.id(), "DIMENSION_LIST", H5P_DEFAULT), reading_);
  const Handle type(H5Aget_type(list.id()), reading_);
  if (H5Tget_class(type.id()) != H5T_VLEN ||
      H5Tget_class(Handle(H5Tget_super(type.id()), reading_).id()) != H5T_REFERENCE ||
      H5Sget_simple_extent_npoints(Handle(H5Aget_space(list.id()), reading_).id()) != std::ssize(shape()))
    return "";
  std::string path;
  const auto take_first = [](hid_t, unsigned, hid_t scale, void* text) {
    std::array<char, 1024> name{};
    H5Iget_name(scale, name.data(), name.size());
    *static_cast<std::string*>(text) = name.data();
    return herr_t{1};
  };
  if (H5DSget_num_scales(handle_.id(), axis) > 0)
    H5DSiterate_scales(handle_.id(), axis, nullptr, take_first, &path);
  return path;
}

std::vector<std::string> Dataset::read_texts() const {
  const Handle type(H5Dget_type(handle_.id()), reading_);
  const Shape extents = shape();
  if (!holds_texts() || extents[0] > 1U << 24U) return {};
  const auto read_all = [&](hid_t as, void* to) {
    check(H5Dread(handle_.id(), as, H5S_ALL, H5S_ALL, H5P_DEFAULT, to), reading_);
  };
  if (extents.size() == 1) return texts_of(type, extents[0], read_all);
  std::string letters(extents[0] * extents[1], '\0');
  read_all(type.id(), letters.data());
  std::vector<std::string> texts;
  for (std::size_t i = 0; i < extents[0]; ++i) {
    const std::string padded = letters.substr(i * extents[1], extents[1]);
    texts.push_back(padded.substr(0, padded.find('\0')));
  }
  return texts;
}

bool Dataset::holds_texts() const {
  const Handle type(H5Dget_type(handle_.id()), reading_);
  const Shape extents = shape();
  return H5Tget_class(type.id()) == H5T_STRING &&
         (extents.size() == 1 || (extents.size() == 2 && H5Tget_size(type.id()) == 1 && extents[1] <= 1024 &&
                                  extents[0] <= (1U << 30U) / (extents[1] + 1)));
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
