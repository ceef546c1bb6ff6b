#include "equations/form.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "equations/calls.hpp"
#include "equations/measures.hpp"
#include "equations/stop.hpp"

namespace monorun::equations {
namespace {

struct Operand {
  Form form;
  std::size_t at;  // where its text starts
};

class Evaluation {
 public:
  Evaluation(const Line& line, const Scope& scope, Graph& graph)
      : line_(line), scope_(scope), graph_(graph) {}

  Form run(const Tokens& postfix) {
    for (const Token& token : postfix) {
      const auto first = stack_.end() - static_cast<std::ptrdiff_t>(token.operands);
      operands_.assign(std::move_iterator(first), std::move_iterator(stack_.end()));
      stack_.erase(first, stack_.end());
      const std::size_t at = operands_.empty() ? token.at : std::min(token.at, operands_[0].at);
      // A sum extends its first operand in place, so it costs no more than its second has already.
      const bool is_sum = token.operands == 2 && (token.is("+") || token.is("-"));
      stack_.push_back({is_sum ? sum(token) : value_of(token), at});
      scope_.count(token, is_sum ? 1 : stack_.back().form.terms.size());
    }
    return std::move(stack_.back().form);
  }

 private:
  Form value_of(const Token& token) {
    if (token.kind == Token::Kind::number) return plain_form(graph_.constant(token.value));
    if (token.kind == Token::Kind::name) return scope_.form_of(token);
    if (token.kind == Token::Kind::call) return call(token);
    if (token.operands == 1)
      return each_term(0, [&](NodeId a) { return token.is("-") ? graph_.negate(a) : a; });
    if (token.is("*")) return product(token);
    if (token.is("/")) {
      const NodeId divisor = plain(1, "a divisor");
      return each_term(0, [&](NodeId a) { return graph_.divide(a, divisor); });
    }
    if (token.is("and") || token.is("or")) return joined(token);
    if (token.is("^") && !operands_[0].form.is_plain()) refuse_product(token);
    const std::string_view role = token.is("^") ? "an exponent" : "a comparison";
    const NodeId a = plain(0, role);
    const NodeId b = plain(1, role);
    return plain_form(token.is("^") ? graph_.power(a, b) : compare(token, a, b));
  }

  Form joined(const Token& token) {
    for (std::size_t i = 0; i < 2; ++i) {
      if (is_condition(graph_, plain(i, "a condition"))) continue;
      refuse(line_, operands_[i].at,
             fmt::format("`{0}` joins whole comparisons, as in x > 1 {0} x < 2. Compare this with something.",
                         token.text));
    }
    return plain_form(graph_.apply(token.is("and") ? Op::min : Op::max, {plain(0, ""), plain(1, "")}));
  }

  NodeId compare(const Token& token, NodeId a, NodeId b) {
    if (token.is("==")) return graph_.apply(Op::equal, {a, b});
    if (token.is("!=")) return graph_.subtract(graph_.constant(1), graph_.apply(Op::equal, {a, b}));
    if (token.text[0] == '>') std::swap(a, b);
    return graph_.apply(token.text.size() == 1 ? Op::less : Op::less_equal, {a, b});
  }

  template <class Change>
  Form each_term(std::size_t operand, Change change) {
    Form form = std::move(operands_[operand].form);
    for (auto& [differential, node] : form.terms) node = change(node);
    return form;
  }

  [[nodiscard]] NodeId plain(std::size_t operand, std::string_view role) const {
    if (operands_[operand].form.is_plain()) return operands_[operand].form.plain();
    refuse(line_, operands_[operand].at,
           fmt::format("dt and dW can't stand in {}. Write each term as (...) * dt or (...) * dW; dW has the "
                       "variance dt already.",
                       role));
  }

  [[noreturn]] void refuse_product(const Token& token) const {
    refuse(line_, token.at,
           "an equation is linear in dt and dW, so they have no powers or products. By Ito's rules, write dt "
           "for dW^2, and leave out dt * dW and dt^2.");
  }

  Form product(const Token& token) {
    if (operands_[1].form.is_plain())
      return each_term(0, [&](NodeId a) { return graph_.multiply(a, operands_[1].form.plain()); });
    if (!operands_[0].form.is_plain()) refuse_product(token);
    return each_term(1, [&](NodeId b) { return graph_.multiply(operands_[0].form.plain(), b); });
  }

  // The last two operands must both be plain, or neither. A 0 goes with both kinds.
  void match_kinds() {
    Operand& a = operands_[operands_.size() - 2];
    Operand& b = operands_.back();
    if (a.form.is_plain() == b.form.is_plain()) return;
    Operand& bare = a.form.is_plain() ? a : b;
    if (!graph_.is(bare.form.plain(), 0))
      refuse(line_, bare.at,
             "this term has no dt or dW. Multiply it by dt if it is a drift, or by dW if it is a noise.");
    bare.form.terms.clear();
  }

  Form sum(const Token& token) {
    match_kinds();
    Form form = std::move(operands_[0].form);
    for (const auto& [differential, b] : operands_[1].form.terms) {
      NodeId& a = form.terms.emplace(differential, graph_.constant(0)).first->second;
      a = token.is("+") ? graph_.add(a, b) : graph_.subtract(a, b);
    }
    return form;
  }

  Form choice() {
    const NodeId condition = plain(0, "a condition");
    match_kinds();
    const NodeId zero = graph_.constant(0);
    std::map<Differential, NodeId>& otherwise = operands_[2].form.terms;
    Form form = std::move(operands_[1].form);
    for (const auto& term : otherwise) form.terms.emplace(term.first, zero);
    for (auto& [differential, node] : form.terms)
      node = graph_.apply(Op::select, {condition, node, otherwise.emplace(differential, zero).first->second});
    return form;
  }

  [[noreturn]] void refuse_unknown(const Token& token, const std::string& name) const {
    if (is_measure_function(name))
      refuse(line_, token.at,
             fmt::format("{} may only stand in a line under [measure]. Move it there.", name));
    std::vector<std::string> known = function_names();
    if (scope_.own_call) known.insert(known.begin(), {"last", "mean", "over_time", "histogram"});
    refuse(line_, token.at,
           fmt::format("unknown function {}. {}", in_quotes(token.text),
                       did_you_mean(name, known, fmt::format("Use one of: {}.", fmt::join(known, ", ")))));
  }

  Form call(const Token& token) {
    const std::string name = lower_case(token.text);
    const std::optional<std::size_t> wanted = arguments_of(name);
    if (!wanted && scope_.own_call) {
      Nodes arguments;
      for (std::size_t i = 0; i < token.operands; ++i) arguments.push_back(plain(i, "a function"));
      if (const auto value = scope_.own_call(token, arguments)) return plain_form(*value);
    }
    if (!wanted && scope_.is_own(token.text)) {
      refuse(line_, token.at,
             fmt::format("{0} is no function. Write {0} alone, or {0} * (...) for a product.", token.text));
    }
    if (!wanted) refuse_unknown(token, name);
    if (*wanted != token.operands) {
      refuse(line_, token.at,
             fmt::format("{} takes {} argument(s), and has {}. Separate them with commas, and write "
                         "numbers with a decimal point.",
                         name, *wanted, token.operands));
    }
    if (name == "if") return choice();
    const NodeId a = plain(0, "a function");
    const NodeId b = plain(token.operands - 1, "a function");
    return plain_form(apply_function(name, a, b, graph_, [&] { return scope_.new_uniform(token); }));
  }

  const Line& line_;
  const Scope& scope_;
  Graph& graph_;
  std::vector<Operand> stack_, operands_;
};

}  // namespace

std::optional<Differential> differential_named(std::string_view name) {
  if (name == "dt") return time_differential;
  if (name == "dW") return plain_noise;
  if (!name.starts_with("dW") || (name.size() > 3 && name[2] == '0')) return std::nullopt;
  Differential number = 0;
  const auto [end, error] = std::from_chars(name.begin() + 2, name.end(), number);
  return error == std::errc() && end == name.end() ? std::optional(number) : std::nullopt;
}

Form evaluate(const Line& line, const Tokens& postfix, const Scope& scope, Graph& graph) {
  return Evaluation(line, scope, graph).run(postfix);
}

}  // namespace monorun::equations
