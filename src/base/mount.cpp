#include "base/mount.hpp"

#include <mntent.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"

namespace monorun {

bool Mount::has_option(std::string_view option) const {
  return std::ranges::count(split(options, ','), option) > 0;
}

bool Mount::is_on_network() const {
  constexpr std::array kinds{"nfs",  "lustre", "gpfs", "beegfs", "ceph", "panfs",
                             "weka", "cifs",   "smb",  "afs",    "fuse."};
  return std::ranges::any_of(kinds, [&](const char* kind) { return type.starts_with(kind); });
}

Mount mount_of(const std::filesystem::path& path) {
  std::error_code ignored;
  const std::string place =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path), ignored).string() + "/";
  Mount found;
  FILE* table = setmntent("/proc/self/mounts", "r");
  if (table == nullptr) return found;
  std::size_t deepest = 0;
  while (const mntent* entry = getmntent(table)) {
    const std::string root = entry->mnt_dir;
    // Of two mounts at one place, the later hides the earlier.
    if (root.size() < deepest || !place.starts_with(root.ends_with('/') ? root : root + "/")) continue;
    deepest = root.size();
    found = {entry->mnt_type, entry->mnt_opts};
  }
  endmntent(table);
  return found;
}

}  // namespace monorun
