#include "equations/tokens.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "base/text.hpp"

namespace monorun::equations {
namespace {

// Longer ones first.
constexpr std::array<std::string_view, 15> symbols{"**", "<=", ">=", "==", "!=", "<", ">", "+",
                                                   "-",  "*",  "/",  "^",  "(",  ")", ","};

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_in_name(char c) { return is_letter(c) || is_digit(c) || c == '_'; }

std::string_view mend_for(char c) {
  switch (c) {
    case '[':
    case ']':
    case '{':
    case '}': return "Use round brackets, and give each variable a name of its own, such as x1.";
    case '=': return "Give one equation a line, and write a comparison as ==.";
    case '&':
    case '|': return "Join comparisons with the words `and` and `or`, and write abs(x) for |x|.";
    case '%': return "Write mod(a, b) for a remainder, and start a comment with #.";
    case '?':
    case ':': return "Write a choice as if(condition, a, b).";
    case '.': return "Write functions without a prefix, as in sin(x), and operators without a dot.";
    default: return "Use ASCII names, numbers, + - * / ^ and round brackets, as in sigma * x^2.";
  }
}

[[noreturn]] void refuse_character(const Line& line, std::size_t at) {
  std::size_t end = at + 1;
  while (end < line.value.size() && static_cast<unsigned char>(line.value[end]) >> 6U == 2) ++end;
  refuse(line, at,
         fmt::format("{} can't stand in a formula. {}", in_quotes(line.value.substr(at, end - at)),
                     mend_for(line.value[at])));
}

// `and` and `or` are names like any other where no operand stands before them.
void take_as_operator(Tokens& tokens) {
  const std::string word = lower_case(tokens.back().text);
  if (tokens.size() < 2 || (word != "and" && word != "or")) return;
  const Token& before = tokens[tokens.size() - 2];
  if (before.kind != Token::Kind::symbol || before.is(")"))
    tokens.back() = {Token::Kind::symbol, word, tokens.back().at};
}

}  // namespace

bool is_name(std::string_view text) {
  return !text.empty() && text.size() <= longest_name && is_letter(text[0]) &&
         std::ranges::all_of(text, is_in_name);
}

Tokens tokens_of(const Line& line) {
  if (line.value.size() > longest_formula) {
    refuse(line, longest_formula,
           fmt::format("a formula may have {} characters. Name its parts with let.NAME.", longest_formula));
  }
  Tokens tokens;
  for (std::string_view rest = trim(line.value); !rest.empty(); rest = trim(rest)) {
    const auto at = static_cast<std::size_t>(rest.data() - line.value.data());
    std::size_t length = 0;
    if (is_letter(rest[0])) {
      length = static_cast<std::size_t>(std::ranges::find_if_not(rest, is_in_name) - rest.begin());
      const bool is_call = trim(rest.substr(length)).starts_with('(');
      tokens.push_back(
          {is_call ? Token::Kind::call : Token::Kind::name, std::string(rest.substr(0, length)), at});
      take_as_operator(tokens);
    } else if (is_digit(rest[0]) || (rest.size() > 1 && rest[0] == '.' && is_digit(rest[1]))) {
      double value = 0;
      const auto [end, error] = std::from_chars(rest.begin(), rest.end(), value);
      if (error != std::errc())
        refuse(line, at, "this number is out of range. Use one from 1e-300 to 1e300.");
      length = static_cast<std::size_t>(end - rest.begin());
      tokens.push_back({Token::Kind::number, fmt::format("{}", value), at, value});
    } else {
      const auto* symbol =
          std::ranges::find_if(symbols, [&](std::string_view one) { return rest.starts_with(one); });
      if (symbol == symbols.end()) refuse_character(line, at);
      length = symbol->size();
      tokens.push_back({Token::Kind::symbol, std::string(*symbol == "**" ? "^" : *symbol), at});
    }
    rest.remove_prefix(length);
  }
  return tokens;
}

std::string spelt_alike(const Tokens& tokens) {
  std::string text;
  bool wants_operand = true;
  for (const Token& token : tokens) {
    const bool is_symbol = token.kind == Token::Kind::symbol;
    if (is_symbol && !wants_operand && !token.is("(") && !token.is(")") && !token.is("^")) {
      text += (token.is(",") ? "" : " ") + token.text + " ";
    } else {
      text += token.kind == Token::Kind::call ? lower_case(token.text) : token.text;
    }
    wants_operand = is_symbol && !token.is(")");
  }
  return text;
}

}  // namespace monorun::equations
