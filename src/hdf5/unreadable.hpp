#pragma once

#include <filesystem>

namespace monorun::hdf5 {

// Throws InputError, with the cause and the mend, if something other than its content keeps a file from
// being opened: its permissions, the system, a writer's lock or a writer's mark.
void refuse_if_unreadable(const std::filesystem::path& path, bool to_write);

}  // namespace monorun::hdf5
