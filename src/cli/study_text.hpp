#pragma once

#include <filesystem>
#include <string>

#include "cli/study_keys.hpp"
#include "input/bytes/bytes.hpp"

namespace monorun {

// The file as UTF-8 with plain line ends, however it was saved.
std::string read_study_text(std::unique_ptr<Bytes> bytes);

// `name` stands in messages.
Settings parse_study_text(const std::string& text, const std::string& name);

// The study file that a study.h5 holds.
std::string stored_configuration(const std::filesystem::path& path);
Study stored_study(const std::filesystem::path& path);

}  // namespace monorun
