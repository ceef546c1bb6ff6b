#pragma once

#include "equations/program.hpp"
#include "equations/tokens.hpp"

namespace monorun::equations {

// An expression of named numbers, in the language of [model], with the same bits on every target.
class Formula {
 public:
  // Throws InputError, with the line and a caret, for a mistake or for a name that is none of these.
  // `choices` is the advice for a name that is like none of them; by default, it lists them.
  Formula(const Line& line, const std::vector<std::string>& names, std::string choices = {});

  // The places of the names that it holds.
  [[nodiscard]] const std::vector<std::size_t>& used() const { return used_; }
  // Its value in each row of the columns, which are those of `used`.
  [[nodiscard]] std::vector<double> values(const std::vector<std::vector<double>>& columns,
                                           std::size_t rows) const;

 private:
  std::vector<std::size_t> used_;
  Program program_;
};

}  // namespace monorun::equations
