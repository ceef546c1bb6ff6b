#pragma once

#include "cli/study_keys.hpp"
#include "equations/custom_model.hpp"

namespace monorun {

// Whether the key lies in [model] or [grid], whose names a user's own model chooses.
bool is_own_key(std::string_view key);

// The lines of a user's own model. One from the command line takes the place of the file's.
CustomChoices read_custom_keys(const Settings& file, const Settings& overrides);

}  // namespace monorun
