#include "hdf5/file.hpp"

#include <mpi.h>

namespace monorun::hdf5 {
namespace {

Handle unlocked_access() {
  Handle options(H5Pcreate(H5P_FILE_ACCESS), "set file options");
  check(H5Pset_file_locking(options.id(), false, true), "set file options");
  return options;
}

}  // namespace

Handle create_file(const std::filesystem::path& path) {
  return {H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, unlocked_access().id()),
          "create " + path.string()};
}

Handle open_file(const std::filesystem::path& path, Access access) {
  const Handle options = unlocked_access();
  if (access == Access::write_together) {
    check(H5Pset_fapl_mpio(options.id(), MPI_COMM_WORLD, MPI_INFO_NULL), "set file options");
    // One rank reads the metadata for all, which spares the file system a storm of small reads.
    check(H5Pset_all_coll_metadata_ops(options.id(), true), "set file options");
  }
  return {H5Fopen(path.c_str(), access == Access::read ? H5F_ACC_RDONLY : H5F_ACC_RDWR, options.id()),
          "open " + path.string()};
}

std::vector<std::string> list_datasets(const Handle& file) {
  std::vector<std::string> names;
  const auto collect = [](hid_t group, const char* name, const H5L_info_t* link, void* list) {
    const hid_t object = link->type == H5L_TYPE_HARD ? H5Oopen(group, name, H5P_DEFAULT) : H5I_INVALID_HID;
    if (object < 0) return herr_t{0};
    if (H5Iget_type(object) == H5I_DATASET) static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return H5Oclose(object);
  };
  check(H5Lvisit(file.id(), H5_INDEX_NAME, H5_ITER_INC, collect, &names), "list the datasets");
  return names;
}

}  // namespace monorun::hdf5
