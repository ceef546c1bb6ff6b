#include "estimate/state/formula.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/numbers.hpp"

namespace monorun {
namespace {

using Kind = StateFormula::Kind;
using TermList = std::vector<StateFormula::Term>;

// Each choice of up to three of the terms, and each run of them from the first on.
void add_choices(const TermList& terms, std::size_t chosen_from, double centre, double width,
                 std::vector<StateFormula>& to) {
  for (unsigned set = 1; set < 1U << terms.size(); ++set) {
    if (!std::has_single_bit(set + 1) && (std::popcount(set) > 3 || set >= 1U << chosen_from)) continue;
    to.push_back({{}, centre, width});
    for (std::size_t i = 0; i < terms.size(); ++i) {
      if ((set >> i & 1U) != 0) to.back().terms.push_back(terms[i]);
    }
  }
}

std::vector<StateFormula> candidates(const StateAxis& axis) {
  std::vector<StateFormula> all;
  TermList terms{{Kind::power, 0}};
  if (axis.period() > 0) {
    for (const double turns : {1, 2, 3, 4})
      terms.insert(terms.end(), {{Kind::sine, turns}, {Kind::cosine, turns}});
    add_choices(terms, 7, 0, axis.period() / (2 * pi), all);
    return all;
  }
  for (const double power : {1, 2, 3, 4, 5, 6, 7}) terms.push_back({Kind::power, power});
  const double width = axis.high() - axis.low();
  const double centre = (axis.low() + axis.high()) / 2;
  // Far from 0, one power looks like another, and the zero may be an accident of the instrument.
  const bool is_near_zero = std::abs(centre) < 2 * width;
  add_choices(terms, is_near_zero ? 6 : 0, is_near_zero ? 0 : centre, width, all);
  if (axis.low() > 0) {
    for (const double power : {0.5, 1.0, 1.5, 2.0, 2.5, 3.0})
      all.push_back({{{Kind::power, power}}, 0, axis.high()});
  }
  return all;
}

StateFormula broken_line(const Fit& fit, const StateAxis& axis) {
  const std::size_t cells = axis.last() - axis.first();
  const std::size_t pieces = std::min(cells, 4 * fit.terms());
  StateFormula line{{{Kind::power, 0, fit.values[axis.first()]}}, axis.low(), axis.high() - axis.low()};
  const auto u_at = [&](std::size_t node) { return (axis.nodes()[node] - line.centre) / line.width; };
  double slope_before = 0;
  for (std::size_t i = 0; i < pieces; ++i) {
    const std::size_t from = axis.first() + cells * i / pieces;
    const std::size_t to = axis.first() + cells * (i + 1) / pieces;
    const double slope = (fit.values[to] - fit.values[from]) / (u_at(to) - u_at(from));
    line.terms.push_back({Kind::ramp, u_at(from), slope - slope_before});
    slope_before = slope;
  }
  return line;
}

}  // namespace

double StateFormula::Term::shape_at(double u) const {
  switch (kind) {
    case Kind::cosine: return std::cos(shape * u);
    case Kind::sine: return std::sin(shape * u);
    case Kind::ramp: return std::max(u - shape, 0.0);
    case Kind::power: break;
  }
  return std::pow(shape == std::floor(shape) ? u : std::max(u, 0.0), shape);
}

StateFormula simplest_formula(const Regression& regression, const StateAxis& axis, bool may_be_zero,
                              const StateRules& rules) {
  const Fit& curve = regression.chosen();
  StateFormula best = broken_line(curve, axis);
  double least_cost = regression.misfit(curve) + (rules.formula_term_cost + rules.formula_degree_cost) *
                                                     static_cast<double>(curve.terms() + 2);
  if (const double cost = regression.misfit(regression.zero()); may_be_zero && cost < least_cost) {
    best = {};
    least_cost = cost;
  }
  for (StateFormula& formula : candidates(axis)) {
    Basis basis(formula.terms.size());
    for (std::size_t i = 0; i < basis.size(); ++i) {
      for (const double x : axis.nodes())
        basis[i].push_back(formula.terms[i].shape_at((x - formula.centre) / formula.width));
    }
    const auto fit = basis.size() <= regression.fits().back().terms() ? regression.fit(basis) : std::nullopt;
    if (!fit) continue;
    const double shape = formula.terms.back().shape;
    const double degree = shape == std::floor(shape) ? shape : shape + 2;
    const double cost = regression.misfit(*fit) + rules.formula_degree_cost * degree +
                        rules.formula_term_cost * static_cast<double>(basis.size());
    if (!(cost < least_cost)) continue;
    for (std::size_t i = 0; i < basis.size(); ++i) formula.terms[i].coefficient = fit->coefficients[i];
    best = std::move(formula);
    least_cost = cost;
  }
  return best;
}

}  // namespace monorun
