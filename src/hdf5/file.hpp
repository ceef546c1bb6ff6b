#pragma once

#include <filesystem>

#include "hdf5/handle.hpp"

namespace monorun::hdf5 {

enum class Access {
  read,
  write,
  write_together,  // through MPI-IO: all ranks open and close the file together
};

// None of these takes HDF5's file lock, which fails on many cluster file systems and would shut readers out.
Handle create_file(const std::filesystem::path& path);
Handle open_file(const std::filesystem::path& path, Access access);

// False for a pipe, which looking would consume.
bool is_hdf5(const std::filesystem::path& path);

// Removes the lock files that Open MPI leaves beside a shared file.
void remove_mpi_leftovers(const std::filesystem::path& path);

}  // namespace monorun::hdf5
