#pragma once

#include <cstdlib>
#include <optional>
#include <string_view>

#include "base/text.hpp"

namespace monorun {

inline std::optional<std::string_view> environment_text(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? std::nullopt : std::optional<std::string_view>(text);
}

inline std::optional<double> environment_number(const char* name) {
  return to_number(environment_text(name).value_or(""));
}

}  // namespace monorun
