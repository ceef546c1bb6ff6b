#pragma once

#include <map>

#include "equations/tokens.hpp"

namespace monorun::equations {

inline constexpr std::size_t most_variables = 1000;
inline constexpr std::size_t most_parameters = 32;
inline constexpr std::size_t most_counts = 100;
inline constexpr std::size_t most_lines = 10000;
inline constexpr std::size_t most_characters = 1000000;

// One line of [model] or [measure], parsed.
struct Definition {
  enum class Kind { equation, let, start, observe, truth, stop, wall, rate, measure };

  Kind kind;
  std::string name;  // of the variable, the subexpression, the count or the measure
  Line line;
  Tokens postfix = {};
  std::string formula = {};  // spelt alike
};

// A model's lines, with the default start and observe filled in, and its names.
struct Definitions {
  std::map<std::string, Definition> by_key;       // as in dx, let.r, start.x, observe
  std::map<std::string, std::size_t> variables;   // numbered by name
  std::map<std::string, std::size_t> parameters;  // numbered as they were given
  std::map<std::string, std::size_t> counts;      // of jumps, numbered by name
  bool is_stratonovich = false;

  // The line that a name stands for in another, if any. In a start, a variable stands for its own start.
  [[nodiscard]] const Definition* behind(const std::string& name, const Definition& user) const;
  [[nodiscard]] std::vector<std::string> names() const;
  // These lines and all that they need, each after those that it needs. Throws InputError for a circle.
  [[nodiscard]] std::vector<const Definition*> in_order(const std::vector<const Definition*>& wanted) const;
};

// `grid` has a line for each parameter. Throws InputError for a wrong key, name or syntax.
Definitions read_definitions(std::vector<Line> model, const std::vector<Line>& grid,
                             const std::vector<Line>& measures = {});

// With the fixed words in lower case.
std::string model_key(std::string_view key);

}  // namespace monorun::equations
