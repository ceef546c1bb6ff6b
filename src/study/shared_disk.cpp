#include "study/shared_disk.hpp"

#include <fmt/format.h>

#include "base/errors.hpp"
#include "base/mount.hpp"
#include "store/lock.hpp"
#include "study/launcher.hpp"

namespace monorun {
namespace {

// An NFS client writes whole pages from its cache. MPI-IO makes that safe by a lock around each write, which
// has to reach the server. Empty if nothing stands against that.
std::string hazard_of(const Mount& mount) {
  for (const char* type : {"cifs", "smb3", "afs", "fuse.sshfs"}) {
    if (mount.type == type) return fmt::format("it is on {}, for which MPI-IO takes no locks", type);
  }
  if (!mount.is_nfs()) return "";
  for (const char* option : {"nolock", "local_lock=all", "local_lock=posix", "nocto"}) {
    if (mount.has_option(option)) return fmt::format("it is on NFS, mounted with {}", option);
  }
  return mpi_setting("fs_ufs_lock_algorithm") == 1
             ? "it is on NFS, and Open MPI's fs_ufs_lock_algorithm = 1 switches the locks off"
             : "";
}

}  // namespace

void check_shared_disk(const World& world, const std::filesystem::path& directory) {
  std::string first_host = host_name();
  world.broadcast(first_host);
  if (!World::any(first_host != host_name())) return;  // one host has one cache
  world.together([&] {
    const std::string hazard = hazard_of(mount_of(directory));
    if (hazard.empty()) return;
    throw InputError(fmt::format(
        "Ranks on several hosts would overwrite each other's results in {}: on {} {}. Choose an --out on a "
        "parallel file system, or run on one node, as with sbatch --nodes=1.",
        directory.string(), host_name(), hazard));
  });
}

}  // namespace monorun
