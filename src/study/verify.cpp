#include "study/verify.hpp"

#include <fmt/core.h>

#include <fstream>

#include "base/files.hpp"
#include "store/checksum.hpp"

namespace monorun {
namespace {

namespace fs = std::filesystem;

fs::path note_path(const fs::path& directory) { return directory / ".study.closed"; }

std::string state_of(const fs::path& directory) {
  const fs::path path = study_path(directory);
  return fmt::format("{} {}", fs::file_size(path), fs::last_write_time(path).time_since_epoch().count());
}

}  // namespace

void blank_torn_paths(const StudyFile& file, Paths paths, std::span<const std::uint8_t> done) {
  const Results results = file.read_results(paths);
  const std::vector<std::uint64_t> expected = file.read_checksums(paths);
  std::vector<PathIndex> torn;
  for (std::size_t row = 0; row < paths.size(); ++row) {
    if (done[paths[row]] == 0) continue;
    Checksum checksum;
    if (file.layout().is_stored(paths[row])) {
      file.for_each_piece(paths[row], [&](std::size_t, std::size_t, std::span<const double> values) {
        checksum.add(values);
      });
    }
    checksum.add(results, row);
    if (checksum.value() != expected[row]) torn.push_back(paths[row]);
  }
  file.blank(torn);
}

// A note that can't be written only costs the next run a check.
void note_clean_close(const fs::path& directory) {
  std::ofstream(note_path(directory)) << state_of(directory) << '\n';
}

bool unchanged_since_clean_close(const fs::path& directory) {
  return first_line(note_path(directory)) == state_of(directory);
}

}  // namespace monorun
