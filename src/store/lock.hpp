#pragma once

#include <filesystem>
#include <optional>
#include <thread>

#include "base/files.hpp"

namespace monorun {

std::string host_name();

// Keeps a second run out of a directory. flock decides where it works. As some cluster file systems have
// none, or one that holds within a node only, the lock file also names its owner, who touches it every
// second.
class DirectoryLock {
 public:
  // Throws InputError if a run is alive there.
  explicit DirectoryLock(const std::filesystem::path& directory);
  DirectoryLock(const DirectoryLock&) = delete;
  DirectoryLock& operator=(const DirectoryLock&) = delete;
  ~DirectoryLock();

  // Takes up to ten seconds where the owner was on another node.
  static bool is_held(const std::filesystem::path& directory);

  // Whether there is a lock, held or left by a killed run.
  static bool exists(const std::filesystem::path& directory);

 private:
  std::filesystem::path path_;
  std::optional<Descriptor> file_;
  std::jthread heartbeat_;
};

}  // namespace monorun
