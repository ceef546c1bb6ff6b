#pragma once

#include "equations/tokens.hpp"

namespace monorun::equations {

inline constexpr std::size_t deepest_nesting = 100;

// The formula with each operator and call after its operands. Throws InputError where its syntax is wrong.
Tokens to_postfix(const Line& line, const Tokens& tokens);

}  // namespace monorun::equations
