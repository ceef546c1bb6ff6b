#include "study/verify.hpp"

#include <fcntl.h>

#include <algorithm>

#include "base/files.hpp"
#include "base/mount.hpp"
#include "store/checksum.hpp"

namespace monorun {
namespace {

// On a network, this host's cache holds what it wrote, whatever the server has.
void distrust_cache(const std::filesystem::path& path) {
  if (mount_of(path).is_on_network()) Descriptor(path, O_RDONLY).drop_cache();
}

// Small enough that a stop is soon noticed.
std::size_t block_size(const Layout& layout) {
  const double paths = 64e6 * static_cast<double>(layout.paths_with_room()) / layout.file_bytes();
  return std::clamp<std::size_t>(static_cast<std::size_t>(paths), 1, layout.rows_at_once());
}

void check_block(const StudyFile& file, Paths paths, ReadBack& found) {
  const Results results = file.read_results(paths);
  const std::vector<std::uint64_t> expected = file.read_checksums(paths);
  for (std::size_t row = 0; row < paths.size(); ++row) {
    Checksum checksum;
    if (file.layout().is_stored(paths[row])) {
      file.for_each_piece(paths[row], [&](std::size_t, std::size_t, std::span<const double> values) {
        checksum.add(values);
      });
    }
    checksum.add(results, row, file.layout().point_of(paths[row]));
    if (checksum.value() == expected[row]) {
      found.digest += digest_of(results, row, paths[row]);
    } else {
      found.torn.push_back(paths[row]);
    }
  }
}

}  // namespace

std::vector<PathIndex> flagged(std::span<const std::uint8_t> flags) {
  std::vector<PathIndex> paths;
  for (PathIndex path = 0; path < flags.size(); ++path) {
    if (flags[path] != 0) paths.push_back(path);
  }
  return paths;
}

ReadBack read_back(const StudyFile& file, const std::filesystem::path& path, Paths paths) {
  distrust_cache(path);
  ReadBack found{paths.size(), {}};
  in_blocks(paths, block_size(file.layout()), [&](Paths block) { check_block(file, block, found); });
  return found;
}

ReadBack read_back(const World& world, const std::filesystem::path& path, const Layout& layout, Paths paths,
                   const KeepGoing& keep_going) {
  ReadBack own{paths.size(), {}};
  if (paths.empty()) return own;
  const std::size_t size = std::min<std::size_t>(block_size(layout), divide_up(paths.size(), world.size()));
  world.together([&] {
    if (world.rank() * size >= paths.size()) return;
    distrust_cache(path);
    const StudyFile file = StudyFile::open(path, hdf5::Access::read, *layout.schema);
    // The ranks take turns, so that a stop leaves the start checked.
    for (std::size_t first = world.rank() * size; first < own.count; first += world.size() * size) {
      if (keep_going()) {
        check_block(file, paths.subspan(first, std::min(size, paths.size() - first)), own);
      } else {
        own.count = first;
      }
    }
  });
  ReadBack all{World::least(own.count), {}, World::sum(own.digest)};
  if (!World::any(!own.torn.empty())) return all;
  std::vector<std::uint8_t> is_torn(layout.paths());
  for (const PathIndex torn : own.torn) is_torn[torn] = 1;
  World::join_flags(is_torn);
  all.torn = flagged(is_torn);
  return all;
}

}  // namespace monorun
