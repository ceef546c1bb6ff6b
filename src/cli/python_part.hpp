#pragma once

#include <string>
#include <vector>

namespace monorun {

// Replaces this process by one of the scripts that draw. `modules` are those that it needs, between blanks.
[[noreturn]] void become_script(const std::string& script, const std::string& modules,
                                const std::vector<std::string>& words);

// For the script that this process is about to become.
void make_standard_input(const std::string& text);

}  // namespace monorun
