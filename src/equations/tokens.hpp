#pragma once

#include <vector>

#include "equations/line.hpp"

namespace monorun::equations {

inline constexpr std::size_t longest_formula = 20000;
inline constexpr std::size_t longest_name = 40;

struct Token {
  enum class Kind { number, name, call, symbol };  // a call is a name before a bracket

  Kind kind;
  std::string text;  // in one spelling, however it was typed
  std::size_t at;    // in the line's value
  double value = 0;
  std::size_t operands = 0;  // of an operator or a call, once parsed

  [[nodiscard]] bool is(std::string_view symbol) const { return kind == Kind::symbol && text == symbol; }
};

using Tokens = std::vector<Token>;

// A letter, and then letters, digits and underscores.
bool is_name(std::string_view text);

// Throws InputError for what can't stand in a formula.
Tokens tokens_of(const Line& line);

// The same text for formulas that differ only in blanks, or in the spelling of numbers and functions.
std::string spelt_alike(const Tokens& tokens);

}  // namespace monorun::equations
