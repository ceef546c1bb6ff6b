#pragma once

#include <optional>
#include <string_view>

#include "base/names.hpp"

namespace monorun {

enum class Decimal { point, comma };
template <>
inline constexpr auto names_of<Decimal> = std::array<std::string_view, 2>{"point", "comma"};

// A trimmed cell as a number, with Fortran exponents and with digits grouped in threes. NaN for an empty cell
// and for marks such as NA. Nothing for other text.
std::optional<double> cell_number(std::string_view cell, Decimal decimal);

// Empty, NA, NaN, null and the like.
bool marks_missing(std::string_view cell);

}  // namespace monorun
