#pragma once

#include <filesystem>

namespace monorun {

// A file under jobs/, config/ or scripts/: beside the installed program, or else in the checkout it was built
// from.
inline std::filesystem::path shipped_file(const std::filesystem::path& relative) {
  std::error_code ignored;
  const std::filesystem::path program =
      std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const char* root : {MONORUN_DATA_FROM_BIN, ".."}) {
    if (std::filesystem::exists(program / root / relative, ignored))
      return (program / root / relative).lexically_normal();
  }
  return MONORUN_SOURCE_DIR / relative;
}

}  // namespace monorun
