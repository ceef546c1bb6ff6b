#pragma once

#include <array>
#include <cstddef>
#include <string_view>

namespace monorun {

// The words that users type and read for an enum, in the order of its values. Each enum specialises this.
template <class Enum>
inline constexpr auto names_of = std::array<std::string_view, 0>{};

template <class Enum>
constexpr std::string_view name_of(Enum value) {
  return names_of<Enum>.at(static_cast<std::size_t>(value));
}

}  // namespace monorun
