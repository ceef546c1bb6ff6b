#include "hdf5/file.hpp"

#include <fcntl.h>
#include <mpi.h>
#include <unistd.h>

#include "base/files.hpp"
#include "hdf5/unreadable.hpp"

namespace monorun::hdf5 {
namespace {

Handle unlocked_access() {
  Handle options(H5Pcreate(H5P_FILE_ACCESS), "set file options");
  check(H5Pset_file_locking(options.id(), false, true), "set file options");
  return options;
}

}  // namespace

Handle open_together(const std::filesystem::path& path, const Hints& hints) {
  const Handle options = unlocked_access();
  MPI_Info info = MPI_INFO_NULL;
  MPI_Info_create(&info);
  for (const auto& [key, value] : hints) MPI_Info_set(info, key.c_str(), value.c_str());
  const herr_t status = H5Pset_fapl_mpio(options.id(), MPI_COMM_WORLD, info);
  MPI_Info_free(&info);
  check(status, "set file options");
  // One rank reads the metadata for all, which spares the file system a storm of small reads.
  check(H5Pset_all_coll_metadata_ops(options.id(), true), "set file options");
  // MPI-IO gets the bare name: Open MPI crashes on a path of over 240 bytes, and ROMIO misreads a colon.
  const Descriptor here(".", O_PATH);
  std::filesystem::current_path(std::filesystem::absolute(path).parent_path());
  const hid_t file = H5Fopen(path.filename().c_str(), H5F_ACC_RDWR, options.id());
  if (fchdir(here.number()) != 0) throw Error("Cannot return to the working directory", Fault::system);
  return {file, "open " + path.string()};
}

Handle create_file(const std::filesystem::path& path) {
  const Handle options = unlocked_access();
  // HDF5 2.0 has another default. Files are to be the same from any version.
  check(H5Pset_libver_bounds(options.id(), H5F_LIBVER_EARLIEST, H5F_LIBVER_V110), "set file options");
  return {H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, options.id()), "create " + path.string()};
}

Handle open_file(const std::filesystem::path& path, Access access) {
  refuse_if_unreadable(path, access == Access::write);
  errno = 0;
  return {
      H5Fopen(path.c_str(), access == Access::read ? H5F_ACC_RDONLY : H5F_ACC_RDWR, unlocked_access().id()),
      "open " + path.string()};
}

bool is_hdf5(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored) && H5Fis_hdf5(path.c_str()) > 0;
}

void remove_mpi_leftovers(const std::filesystem::path& path) {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(path.parent_path(), ignored)) {
    const std::string name = entry.path().filename();
    const bool is_leftover = name.ends_with(".lock") || name.find(".locktest.") != std::string::npos;
    if (is_leftover && name.starts_with(path.filename().string()))
      std::filesystem::remove(entry.path(), ignored);
  }
}

}  // namespace monorun::hdf5
