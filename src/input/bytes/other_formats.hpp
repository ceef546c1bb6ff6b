#pragma once

#include <string>
#include <string_view>

namespace monorun {

// Throws InputError for a format that is known by its first bytes and not read, with the way to convert it.
void refuse_other_formats(const std::string& name, std::string_view start);

}  // namespace monorun
