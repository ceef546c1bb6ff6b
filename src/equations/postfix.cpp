#include "equations/postfix.hpp"

#include <fmt/format.h>

#include <utility>

#include "base/text.hpp"

namespace monorun::equations {
namespace {

enum Binding { bracket, either, both, comparison, sum, product, sign, power };

Binding binding_of(const Token& token) {
  if (token.kind == Token::Kind::call || token.is("(")) return bracket;
  if (token.operands == 1) return sign;
  if (token.is("or")) return either;
  if (token.is("and")) return both;
  if (token.is("+") || token.is("-")) return sum;
  if (token.is("*") || token.is("/")) return product;
  return token.is("^") ? power : comparison;
}

// Dijkstra's shunting yard. It needs no recursion, so no formula can exhaust the stack.
class ShuntingYard {
 public:
  explicit ShuntingYard(const Line& line) : line_(line) {}

  void take(const Token& token) {
    if (std::exchange(after_call_, token.kind == Token::Kind::call))
      return;  // the call stands for its bracket
    wants_operand_ ? take_operand(token) : take_operator(token);
  }

  Tokens finish() {
    if (wants_operand_) {
      refuse(line_, line_.value.size(),
             output_.empty() && waiting_.empty() ? "there is no formula. Give one, or remove the line."
                                                 : "the formula ends too early. Add a number or a name.");
    }
    release(either);
    if (!waiting_.empty()) refuse(line_, waiting_.back().at, "this bracket is never closed. Add a ).");
    return std::move(output_);
  }

 private:
  void take_operand(Token token) {
    if (token.kind == Token::Kind::number || token.kind == Token::Kind::name) {
      output_.push_back(token);
      wants_operand_ = false;
      return;
    }
    token.operands = 1;
    if (binding_of(token) != bracket && !token.is("-") && !token.is("+"))
      refuse(line_, token.at,
             fmt::format("a number or a name is missing before {}. Add one.", in_quotes(token.text)));
    if (binding_of(token) == bracket && ++depth_ > deepest_nesting) {
      refuse(line_, token.at,
             fmt::format("brackets may nest {} deep. Name the inner parts with let.NAME.", deepest_nesting));
    }
    waiting_.push_back(token);
  }

  void take_operator(Token token) {
    if (token.is(")") || token.is(",")) return end_argument(token);
    if (token.kind != Token::Kind::symbol || token.is("("))
      refuse(line_, token.at,
             fmt::format("an operator is missing before {}. Write a product with *.", in_quotes(token.text)));
    token.operands = 2;
    const Binding binding = binding_of(token);
    if (binding != power) release(binding == comparison ? sum : binding);  // powers group from the right
    if (binding == comparison && !waiting_.empty() && binding_of(waiting_.back()) == comparison)
      refuse(line_, token.at, "comparisons can't be chained. Write a < x and x < b.");
    waiting_.push_back(token);
    wants_operand_ = true;
  }

  void end_argument(const Token& token) {
    release(either);
    const bool in_call = !waiting_.empty() && waiting_.back().kind == Token::Kind::call;
    if (token.is(",")) {
      if (!in_call)
        refuse(line_, token.at,
               "a comma only separates a function's arguments. Write numbers with a decimal point, and give "
               "one formula.");
      ++waiting_.back().operands;
      wants_operand_ = true;
      return;
    }
    if (waiting_.empty()) refuse(line_, token.at, "this bracket was never opened. Remove it, or add a (.");
    if (in_call) output_.push_back(waiting_.back());
    waiting_.pop_back();
    --depth_;
  }

  void release(Binding weakest) {
    for (; !waiting_.empty() && binding_of(waiting_.back()) >= weakest; waiting_.pop_back())
      output_.push_back(waiting_.back());
  }

  const Line& line_;
  Tokens output_, waiting_;
  std::size_t depth_ = 0;
  bool wants_operand_ = true, after_call_ = false;
};

}  // namespace

Tokens to_postfix(const Line& line, const Tokens& tokens) {
  ShuntingYard parser(line);
  for (const Token& token : tokens) parser.take(token);
  return parser.finish();
}

}  // namespace monorun::equations
