#pragma once

#include <fmt/format.h>

#include <cstdio>
#include <utility>

namespace monorun {

// A line on standard error. A closed or full log must not end the work, so failure is ignored.
template <class... Arguments>
void tell(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  const std::string line = "monorun: " + fmt::format(format, std::forward<Arguments>(arguments)...) + "\n";
  static_cast<void>(std::fputs(line.c_str(), stderr));
}

}  // namespace monorun
