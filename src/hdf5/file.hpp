#pragma once

#include <filesystem>
#include <map>

#include "hdf5/handle.hpp"

namespace monorun::hdf5 {

enum class Access { read, write };

// Keys and values for MPI-IO.
using Hints = std::map<std::string, std::string>;

// None of these takes HDF5's file lock, which fails on many cluster file systems and would shut readers out.
Handle create_file(const std::filesystem::path& path);
// Throws InputError where something else than its content keeps the file closed, and Error where HDF5 fails.
Handle open_file(const std::filesystem::path& path, Access access);
// To write through MPI-IO. All ranks open and close the file together.
Handle open_together(const std::filesystem::path& path, const Hints& hints);

// False for a pipe, which looking would consume.
bool is_hdf5(const std::filesystem::path& path);

// Removes the lock files that Open MPI leaves beside a shared file.
void remove_mpi_leftovers(const std::filesystem::path& path);

}  // namespace monorun::hdf5
