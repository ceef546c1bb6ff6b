#pragma once

#include <filesystem>

#include "store/study_file.hpp"

namespace monorun {

// Makes each of the paths unfinished whose data do not match its checksum.
void blank_torn_paths(const StudyFile& file, Paths paths, std::span<const std::uint8_t> done);

// A run that ends in good order notes the file's size and time. While they stay, nothing needs checking, so a
// large study resumes at once.
void note_clean_close(const std::filesystem::path& directory);
bool unchanged_since_clean_close(const std::filesystem::path& directory);

}  // namespace monorun
