#pragma once

#include <filesystem>

#include "store/study_file.hpp"
#include "study/stop.hpp"
#include "study/world.hpp"

namespace monorun {

struct ReadBack {
  std::size_t count = 0;        // how many of the paths, from the first on, were read
  std::vector<PathIndex> torn;  // those whose data do not match their checksum
  std::uint64_t digest = 0;     // of the others
};

std::vector<PathIndex> flagged(std::span<const std::uint8_t> flags);

// Compares finished paths with their checksums, alone or shared out over all ranks.
ReadBack read_back(const StudyFile& file, const std::filesystem::path& path, Paths paths);
ReadBack read_back(const World& world, const std::filesystem::path& path, const Layout& layout, Paths paths,
                   const KeepGoing& keep_going);

}  // namespace monorun
