#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>

#include "store/study_file.hpp"
#include "study/rounds.hpp"
#include "study/world.hpp"
#include "task/task.hpp"

namespace monorun {

struct TableOrder {
  std::filesystem::path study;  // the tables go beside it
  const Task& task;
  const Layout& layout;
  std::span<const std::uint8_t> done;
  std::uint64_t digest;  // what the finished rows must add up to
  std::string warning;
  const Until* until = nullptr;
  const Standing* standing = nullptr;  // with `until`
};

// Writes the tables for the finished paths, and gives the root one for the terminal. The ranks read the
// results back from the file, so the tables are the same however the work was shared, stopped or resumed.
// If the rows are not those of the digest, no table is written.
std::optional<std::string> write_tables(const World& world, const TableOrder& order);

}  // namespace monorun
