#pragma once

#include <string>
#include <string_view>

namespace monorun::equations {

// One `key = value` of the section [model].
struct Line {
  std::string key;  // without the section
  std::string value;
  std::string place;  // for messages
};

// Throws InputError that shows the line, with a caret under this character of the value.
[[noreturn]] void refuse(const Line& line, std::size_t at, std::string_view fault);
// The same, with the caret under the key.
[[noreturn]] void refuse_key(const Line& line, std::string_view fault);

}  // namespace monorun::equations
