#pragma once

#include <string>

namespace monorun {

// An expression in the field's symbols, as a formula that both LaTeX and matplotlib set, without its dollar
// signs. It holds nothing of the user's text but names and numbers.
std::string symbols_of(const std::string& expression);

}  // namespace monorun
