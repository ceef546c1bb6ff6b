#include "hdf5/handle.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <system_error>

namespace monorun::hdf5 {

void start_library() {
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

std::string library_version() {
  unsigned major = 0;
  unsigned minor = 0;
  unsigned release = 0;
  H5get_libversion(&major, &minor, &release);
  return fmt::format("{}.{}.{}", major, minor, release);
}

void fail(std::string_view action) {
  const int system_error = errno;
  std::string reason;
  const auto keep_innermost = [](unsigned depth, const H5E_error2_t* error, void* text) {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return herr_t{0};
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &reason);
  reason = reason.substr(0, reason.find_first_of(":\n"));  // the rest is addresses and flags
  // MPI-IO passes on no reason of the system's.
  if (system_error == ENOSPC || system_error == EDQUOT || system_error == EFBIG || system_error == EIO) {
    reason = std::generic_category().message(system_error);
  }
  if (reason == "file write failed") reason += ", most likely on a full disk or quota";  // a short write
  throw Error(fmt::format("HDF5 could not {}: {}", action, reason));
}

}  // namespace monorun::hdf5
