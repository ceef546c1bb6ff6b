#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace monorun {

// The file system that a path lies on. Empty where the system does not say.
struct Mount {
  std::string type;
  std::string options;

  [[nodiscard]] bool has_option(std::string_view option) const;
  [[nodiscard]] bool is_nfs() const { return type == "nfs" || type == "nfs4"; }
  [[nodiscard]] bool is_on_network() const;
};

// The path need not exist yet.
Mount mount_of(const std::filesystem::path& path);

}  // namespace monorun
