#pragma once

#include <vector>

#include "estimate/state/regression.hpp"

namespace monorun {

// A sum of simple terms in u = (x - centre) / width.
struct StateFormula {
  enum class Kind { power, cosine, sine, ramp };  // u^shape, cos(shape u), sin(shape u), max(u - shape, 0)
  struct Term {
    Kind kind = Kind::power;
    double shape = 0, coefficient = 0;

    [[nodiscard]] double shape_at(double u) const;
  };

  std::vector<Term> terms;
  double centre = 0, width = 1;
};

// The simplest that the regression's errors allow. Where no short one fits, it is a broken line.
StateFormula simplest_formula(const Regression& regression, const StateAxis& axis, bool may_be_zero,
                              const StateRules& rules);

}  // namespace monorun
