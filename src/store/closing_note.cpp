#include "store/closing_note.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <fstream>

#include "store/study_file.hpp"

namespace monorun {
namespace {

namespace fs = std::filesystem;

fs::path note_path(const fs::path& directory) { return directory / ".study.closed"; }

// The time of the last change of status also shows a copy, which keeps the other.
std::string state_of(const fs::path& directory) {
  struct stat status {};
  stat(study_path(directory).c_str(), &status);
  return fmt::format("{} {}.{:09} {}.{:09}", status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec,
                     status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
}

}  // namespace

// A note that can't be written only costs the next run a check.
void write_closing_note(const fs::path& directory, const ClosingNote& note) {
  std::ofstream(note_path(directory))
      << fmt::format("{}\n{} {}\n", state_of(directory), note.digest, note.checked);
}

std::optional<ClosingNote> read_closing_note(const fs::path& directory) {
  std::ifstream file(note_path(directory));
  std::string state;
  ClosingNote note;
  std::getline(file, state) >> note.digest >> note.checked;
  return file && state == state_of(directory) ? std::optional(note) : std::nullopt;
}

void remove_closing_note(const fs::path& directory) {
  std::error_code ignored;
  fs::remove(note_path(directory), ignored);
}

}  // namespace monorun
