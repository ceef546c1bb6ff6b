#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace monorun {

// What a run that ends in good order knows of study.h5. It holds while the file's size and times stay, and
// lets a large study resume at once.
struct ClosingNote {
  std::uint64_t digest = 0;  // the sum of digest_of over the finished paths
  std::size_t checked = 0;   // the finished paths before this one were read back whole
};

void write_closing_note(const std::filesystem::path& directory, const ClosingNote& note);
// Empty if there is none, or the file has changed since.
std::optional<ClosingNote> read_closing_note(const std::filesystem::path& directory);
void remove_closing_note(const std::filesystem::path& directory);

}  // namespace monorun
