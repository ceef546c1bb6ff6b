#pragma once

#include <array>
#include <filesystem>
#include <string>

#include "store/study_file.hpp"

namespace monorun {

inline constexpr std::array<std::string_view, 4> table_names{"estimates.csv", "summary.csv", "summary.md",
                                                             "summary.tex"};

// Writes the tables for the finished paths, and returns one for the terminal. The estimates are gathered from
// the file a piece at a time, so the tables are the same however the work was shared, stopped or resumed.
// A `warning` stands in each table for people. If the rows do not add up to `digest`, no table is written.
std::optional<std::string> write_tables(const StudyFile& file, std::uint64_t digest,
                                        const std::string& warning, const std::filesystem::path& directory);

}  // namespace monorun
