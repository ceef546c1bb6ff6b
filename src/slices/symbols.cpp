#include "slices/symbols.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "equations/postfix.hpp"

namespace monorun {
namespace {

std::string upright(std::string_view word) {
  return fmt::format(R"(\mathrm{{{}}})", replace_all(word, "_", R"(\_)"));
}

std::string letter_or_word(std::string_view name) {
  static const auto greek = split(
      "alpha beta gamma delta zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega Gamma "
      "Delta Theta Lambda Sigma Phi Omega",
      ' ');
  if (name == "epsilon" || name == "eps") return R"(\varepsilon)";
  if (std::ranges::count(greek, name) > 0) return fmt::format(R"(\{})", name);
  return name.size() == 1 && name != "_" ? std::string(name) : "";
}

std::string symbol_of_name(std::string_view name) {
  static const std::map<std::string_view, std::string_view> known{
      {"dt", R"(\Delta)"},
      {"samples", "N"},
      {"truth", R"(A_{\mathrm{true}})"},
      {"basis_weight", R"(\mathrm{basis\ weight})"},
      {"profile_cv", R"(\mathrm{CV}_{\mathrm{profile}})"},
      {"cv_relative", R"(\mathrm{CV}_{\mathrm{relative}})"},
      {"cv", R"(\mathrm{CV})"},
      {"md_cd", R"(\mathrm{MD/CD})"}};
  if (const auto found = known.find(name); found != known.end()) return std::string(found->second);
  const std::size_t end = std::min(name.find_first_of("_0123456789"), name.size());
  const std::string letter = letter_or_word(name.substr(0, end));
  std::string_view rest = name.substr(end);
  if (letter.empty()) return upright(name);
  if (rest == "_star") return letter + "^{*}";
  if (rest.starts_with('_')) rest.remove_prefix(1);
  return rest.empty() ? letter : fmt::format("{}_{{{}}}", letter, upright(replace_all(rest, "_", ",")));
}

std::string number_of(double value) {
  std::string digits = fmt::format("{}", value);
  const auto parts = split(digits, 'e');
  if (parts.size() == 1) return digits;
  return fmt::format("{}10^{{{}}}", parts[0] == "1" ? "" : fmt::format(R"({} \times )", parts[0]),
                     std::stoi(std::string(parts[1])));
}

// With how tightly its outermost operator binds.
struct Term {
  enum Binding { comparison, sum, product, power, atom };

  std::string text;
  Binding binding;

  [[nodiscard]] std::string within(int least) const { return binding >= least ? text : "(" + text + ")"; }
};

Term call_of(const std::string& function, std::span<const Term> arguments) {
  std::vector<std::string_view> texts;
  for (const Term& argument : arguments) texts.emplace_back(argument.text);
  if (function == "sqrt") return {fmt::format(R"(\sqrt{{{}}})", texts[0]), Term::power};
  if (function == "abs") return {fmt::format("|{}|", texts[0]), Term::atom};
  return {fmt::format("{}({})", upright(function == "log" ? "ln" : function), fmt::join(texts, ", ")),
          Term::atom};
}

Term operation_of(const std::string& sign, const Term& a, const Term& b) {
  static const std::map<std::string, std::string> comparisons{
      {"<=", R"(\leq)"}, {">=", R"(\geq)"}, {"==", "="}, {"!=", R"(\neq)"}};
  if (sign == "^") return {fmt::format("{{{}}}^{{{}}}", a.within(Term::atom), b.text), Term::power};
  if (sign == "/") return {a.within(Term::product) + "/" + b.within(Term::power), Term::product};
  if (sign == "*") {
    const bool needs_dot = b.text.find_first_of("0123456789{") == 0 || a.text.find('/') != std::string::npos;
    return {a.within(Term::product) + (needs_dot ? R"(\cdot )" : R"(\,)") + b.within(Term::product),
            Term::product};
  }
  if (sign == "+" || sign == "-")
    return {fmt::format("{} {} {}", a.within(Term::sum), sign, b.within(Term::product)), Term::sum};
  return {fmt::format("{} {} {}", a.within(Term::sum),
                      comparisons.contains(sign) ? comparisons.at(sign) : sign, b.within(Term::sum)),
          Term::comparison};
}

}  // namespace

std::string symbols_of(const std::string& expression) {
  using equations::Token;
  // A key with its section is no formula.
  if (const std::size_t dot = expression.find('.'); dot != std::string::npos &&
                                                    equations::is_name(expression.substr(0, dot)) &&
                                                    equations::is_name(expression.substr(dot + 1)))
    return symbol_of_name(std::string_view(expression).substr(dot + 1));
  const equations::Line line{"", replace_all(replace_all(expression, "result.", ""), "grid.", ""), ""};
  std::vector<Term> stack;
  for (const Token& token : equations::to_postfix(line, equations::tokens_of(line))) {
    const std::span<const Term> operands = std::span(stack).last(token.operands);
    Term term{token.kind == Token::Kind::name ? symbol_of_name(token.text) : number_of(token.value),
              Term::atom};
    if (token.kind == Token::Kind::call) term = call_of(token.text, operands);
    if (token.kind == Token::Kind::symbol)
      term = operands.size() == 1 ? Term{token.text + operands[0].within(Term::product), Term::sum}
                                  : operation_of(token.text, operands[0], operands[1]);
    stack.resize(stack.size() - operands.size());
    stack.push_back(std::move(term));
  }
  return stack.at(0).text;
}

}  // namespace monorun
