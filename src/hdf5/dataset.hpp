#pragma once

#include <cstdint>
#include <optional>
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

// The numbers of a dataset, or one member of its records.
struct Member {
  std::string name;       // empty unless it is one of a record
  std::size_t count = 1;  // of values in a record
  std::size_t bytes = 0;  // of one; 0 if they are no numbers
  bool is_integer = false, is_signed = true;
};

class Dataset {
 public:
  // Contiguous, with its place in the file fixed at once, so that later writes change no metadata.
  static Dataset create(const Handle& file, const std::string& name, hid_t type, const Shape& shape);
  // Reads as `fill` until it is written. With a `chunk`, only the chunks that were written take space, and
  // ranks may later write to those alone.
  static Dataset create_filled(const Handle& file, const std::string& name, hid_t type, const Shape& shape,
                               double fill, const Shape& chunk);
  // Of strings of any length. Parallel HDF5 can read those, but only a file that one process holds takes
  // them.
  static Dataset create_texts(const Handle& file, const std::string& name,
                              const std::vector<const char*>& texts);
  static Dataset open(const Handle& file, const std::string& name);

  [[nodiscard]] const Handle& handle() const { return handle_; }
  [[nodiscard]] Shape shape() const;
  [[nodiscard]] Box whole() const;
  [[nodiscard]] std::vector<Member> members() const;
  // Along the first axis; 1 without chunks.
  [[nodiscard]] std::size_t chunk_length() const;
  // Whether it was created and never written.
  [[nodiscard]] bool is_unwritten() const;
  // What HDF5 gives for numbers that were never written, if the file sets that.
  [[nodiscard]] std::optional<double> fill_value() const;
  // The path of the dimension scale of an axis. Empty if there is none.
  [[nodiscard]] std::string scale_of(unsigned axis) const;
  // A list of strings, or netCDF's array of characters with a string a row.
  [[nodiscard]] bool holds_texts() const;
  // Empty unless it does.
  [[nodiscard]] std::vector<std::string> read_texts() const;

  // `member.count` values for each place in the box.
  template <class T>
  void read(const Box& box, const Member& member, T* data) const {
    read_as(box, member, type_of<T>(), data);
  }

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
  void read_as(const Box& box, const Member& member, hid_t number, void* data) const;

  Handle handle_;
  std::string reading_, writing_;
};

}  // namespace monorun::hdf5
