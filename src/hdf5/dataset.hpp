#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "hdf5/handle.hpp"

namespace monorun::hdf5 {

using Shape = std::vector<hsize_t>;

template <class T>
hid_t type_of();
template <>
hid_t type_of<double>();
template <>
hid_t type_of<std::int64_t>();
template <>
hid_t type_of<std::int32_t>();
template <>
hid_t type_of<std::uint64_t>();
template <>
hid_t type_of<std::uint8_t>();
template <>
hid_t type_of<std::int8_t>();

// The part of a dataset from `start` on, `count` long in each dimension.
struct Box {
  Shape start, count;
};

class Dataset {
 public:
  // Contiguous, with its place in the file fixed at once, so that later writes change no metadata.
  static Dataset create(const Handle& file, const std::string& name, hid_t type, const Shape& shape);
  static Dataset open(const Handle& file, const std::string& name);

  [[nodiscard]] const Handle& handle() const { return handle_; }
  [[nodiscard]] Shape shape() const;
  [[nodiscard]] Box whole() const;
  [[nodiscard]] bool holds_numbers() const;
  [[nodiscard]] bool holds_integers() const;

  // One call must stay under 2 GiB where the file is shared through MPI-IO.
  template <class T>
  void write(const Box& box, const T* data) const {
    const Spaces spaces = select(box);
    check(H5Dwrite(handle_.id(), type_of<T>(), spaces.in_memory.id(), spaces.in_file.id(), H5P_DEFAULT, data),
          writing_);
  }

  template <class T>
  void read(const Box& box, T* data) const {
    const Spaces spaces = select(box);
    check(H5Dread(handle_.id(), type_of<T>(), spaces.in_memory.id(), spaces.in_file.id(), H5P_DEFAULT, data),
          reading_);
  }

  // Dimension scales are what netCDF and xarray take for named dimensions.
  void make_dimension(const std::string& name) const;
  void attach(unsigned axis, const Dataset& dimension) const;

 private:
  struct Spaces {
    Handle in_memory, in_file;
  };

  Dataset(Handle handle, const std::string& name)
      : handle_(std::move(handle)), reading_("read " + name), writing_("write " + name) {}
  [[nodiscard]] Spaces select(const Box& box) const;

  Handle handle_;
  std::string reading_, writing_;
};

}  // namespace monorun::hdf5
