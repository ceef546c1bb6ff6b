#pragma once

#include <map>

#include "equations/graph.hpp"
#include "equations/tokens.hpp"

namespace monorun::equations {

// What a coefficient multiplies: 1, dt, dW, dWn for n >= 0, or a count of jumps.
using Differential = int;
inline constexpr Differential no_differential = -3;
inline constexpr Differential time_differential = -2;
inline constexpr Differential plain_noise = -1;
constexpr Differential jump_differential(std::size_t number) {
  return -4 - static_cast<Differential>(number);
}

std::optional<Differential> differential_named(std::string_view name);

// The value of a formula: a plain expression, or a sum of coefficients times differentials, but never both.
struct Form {
  std::map<Differential, NodeId> terms;

  [[nodiscard]] bool is_plain() const { return terms.contains(no_differential); }
  [[nodiscard]] NodeId plain() const { return terms.at(no_differential); }
};

inline Form plain_form(NodeId node) { return {{{no_differential, node}}}; }

// What the names in a formula stand for. Each function throws InputError where it has no answer.
struct Scope {
  std::function<Form(const Token& name)> form_of;
  std::function<NodeId(const Token& call)> new_uniform;  // on (0, 1)
  std::function<bool(const std::string& name)> is_own;
  std::function<void(const Token& token, std::size_t operations)> count;
  // For a function that only this line may call. Empty for any other.
  std::function<std::optional<NodeId>(const Token& call, std::span<const NodeId> arguments)> own_call = {};
};

// Throws InputError where the formula is not linear in its differentials, or misuses a function.
Form evaluate(const Line& line, const Tokens& postfix, const Scope& scope, Graph& graph);

}  // namespace monorun::equations
