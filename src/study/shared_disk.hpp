#pragma once

#include <filesystem>

#include "study/world.hpp"

namespace monorun {

// Ranks write neighbouring bytes of one page. Throws InputError where ranks on several hosts would overwrite
// them for each other.
void check_shared_disk(const World& world, const std::filesystem::path& directory);

}  // namespace monorun
