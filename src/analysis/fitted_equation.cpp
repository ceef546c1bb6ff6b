#include "analysis/fitted_equation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "base/wording.hpp"

namespace monorun {
namespace {

using Kind = StateFormula::Kind;
using Term = StateFormula::Term;

bool is_broken_line(const StateFormula& formula) {
  return !formula.terms.empty() && formula.terms.back().kind == Kind::ramp;
}

// The width goes into the coefficients, where they can take it.
StateFormula in_x(StateFormula formula) {
  if (std::abs(std::log10(formula.width)) > 12) return formula;
  for (Term& term : formula.terms) {
    if (term.kind == Kind::power) {
      term.coefficient /= std::pow(formula.width, term.shape);
    } else if (term.kind == Kind::ramp) {
      term = {term.kind, term.shape * formula.width, term.coefficient / formula.width};
    } else {
      term.shape /= formula.width;
    }
  }
  formula.width = 1;
  return formula;
}

class Writer {
 public:
  Writer(const ByState& by, int digits) : by_(by), digits_(digits) {}

  [[nodiscard]] std::string drift(const std::string& x) const { return sum(in_x(by_.drift), x); }

  [[nodiscard]] std::string noise(const std::string& x, bool is_guarded) const {
    StateFormula formula = in_x(by_.squared_noise);
    Term& first = formula.terms[0];
    if (formula.terms.size() == 1 && first.kind == Kind::power && first.coefficient > 0) {
      first = {Kind::power, first.shape / 2, by_.noise_unit * std::sqrt(first.coefficient)};
      const bool is_root = first.shape != std::floor(first.shape);
      return sum(formula, is_guarded && is_root ? fmt::format("max({}, 0)", x) : x);
    }
    const bool takes_unit = std::abs(std::log10(by_.noise_unit)) < 50;
    for (Term& term : formula.terms) term.coefficient *= takes_unit ? square(by_.noise_unit) : 1;
    return (takes_unit ? "" : fmt::format("{:.{}g} * ", by_.noise_unit, digits_)) +
           (is_guarded ? fmt::format("sqrt(max({}, 0))", sum(formula, x))
                       : fmt::format("sqrt({})", sum(formula, x)));
  }

  // A state with as many digits as its distance from the others needs.
  [[nodiscard]] std::string state(double x) const {
    const double range = by_.bins.back().x_high - by_.bins.front().x_low;
    return fmt::format("{:.{}g}", x,
                       digits_ + static_cast<int>(std::log10(std::max(1.0, std::abs(x) / range))));
  }

 private:
  [[nodiscard]] std::string sum(const StateFormula& formula, std::string u) const {
    if (formula.centre != 0)
      u = fmt::format("({} {} {})", u, formula.centre < 0 ? '+' : '-', state(std::abs(formula.centre)));
    if (formula.width != 1) u = fmt::format("({} / {:.12g})", u, formula.width);
    std::string text;
    for (const Term& term : formula.terms) {
      const bool is_negative = term.coefficient < 0;
      if (!text.empty()) text += is_broken_line(formula) ? "\n  " : " ";
      text += text.empty() ? (is_negative ? "-" : "") : is_negative ? "- " : "+ ";
      // The ramps of a broken line nearly cancel.
      text += fmt::format("{:.{}g}{}", std::abs(term.coefficient), is_broken_line(formula) ? 10 : digits_,
                          factor(term, u));
    }
    return text.empty() ? "0" : text;
  }

  [[nodiscard]] std::string factor(const Term& term, const std::string& u) const {
    if (term.kind == Kind::ramp) return fmt::format(" * max({} - {:.10g}, 0)", u, term.shape);
    if (term.kind != Kind::power) {
      // The phase must hold after many turns.
      const std::string rate = fmt::format("{:.{}g} * ", term.shape, digits_ > 3 ? 15 : digits_);
      return fmt::format(" * {}({}{})", term.kind == Kind::sine ? "sin" : "cos", rate == "1 * " ? "" : rate,
                         u);
    }
    if (term.shape == 0) return "";
    if (term.shape == 0.5) return fmt::format(" * sqrt({})", u);
    return term.shape == 1 ? " * " + u : fmt::format(" * {}^{}", u, term.shape);
  }

  const ByState& by_;
  int digits_;
};

// Whether a path that follows the formula past the states that were seen still stays finite.
bool may_go_on(const StateFormula& formula, bool is_drift) {
  if (formula.terms.empty()) return true;
  const Term& last = formula.terms.back();
  if (last.kind != Kind::power) return last.kind != Kind::ramp;
  if (!is_drift) return last.shape <= 2 && last.coefficient > 0;
  return last.shape == 0 || last.shape == 1 || (std::fmod(last.shape, 2) == 1 && last.coefficient < 0);
}

std::string model_of(const ByState& by) {
  const Writer writer(by, 6);
  const bool F_goes_on = may_go_on(by.drift, true);
  const bool A_goes_on = may_go_on(by.squared_noise, false);
  std::string text;
  if (!F_goes_on || !A_goes_on) {
    text = by.circle.period > 0
               ? fmt::format("let.seen = mod(x - ({0:.15g}), {1:.15g}) + ({0:.15g})\n", by.circle.low,
                             by.circle.period)
               : fmt::format(
                     "# Outside the observed range of x, A and F keep their values at its ends.\n"
                     "let.seen = min(max(x, {}), {})\n",
                     writer.state(by.bins.front().x_low), writer.state(by.bins.back().x_high));
  }
  return text + fmt::format("let.F = {}\nlet.A = {}\ndx = F * dt + A * dW\nstart.x = {}\n",
                            writer.drift(F_goes_on ? "x" : "seen"),
                            writer.noise(A_goes_on ? "x" : "seen", true), writer.state(by.start));
}

}  // namespace

std::string equation_of(const ByState& by) {
  const Writer writer(by, 3);
  const std::string F = is_broken_line(by.drift) ? "F(x)" : writer.drift("x");
  const std::string A = is_broken_line(by.squared_noise) ? "A(x)" : writer.noise("x", false);
  if (F == "0") return fmt::format("dx = {} dW", A);
  const bool is_sum = by.drift.terms.size() > 1 && !is_broken_line(by.drift);
  return fmt::format("dx = {} dt + {} dW", is_sum ? "(" + F + ")" : F, A);
}

std::string fitted_study(const std::optional<ByState>& by, const Recording& recording, bool is_logged) {
  if (!by)
    throw InputError(Message("<by-state> gave nothing, so there is no equation, and no study was written."));
  // As many samples in a path as in a track, within what a study can estimate from and hold.
  const std::size_t samples = std::clamp<std::size_t>(recording.pool.longest() - 1, 10'000, 10'000'000);
  std::string comments = fmt::format(
      "# The simplest equation that fits {}{} of {}, in {}.\n", is_logged ? "the logarithm of " : "",
      in_quotes(recording.coordinates[by->coordinate]), in_quotes(recording.read.file),
      recording.unit.empty() && recording.time_unit.empty()
          ? "that file's units"
          : fmt::format("the units {} and {}", recording.unit.empty() ? "of its values" : recording.unit,
                        recording.time_unit.empty() ? "of its times" : recording.time_unit));
  if (by->circle.period > 0)
    comments +=
        Message("# x is not wrapped. Estimate from its paths with <period={:.15g}>.\n", by->circle.period)
            .text(Audience::command_line);
  return fmt::format(
      "{}# It has no blur and no measurement noise. Raise replicates for more paths.\n\n"
      "[study]\nmodel = custom\nreplicates = 8\n\n[model]\n{}\n[path]\ndt = {:.12g}\n"
      "samples = {}\n\n[analysis]\nscale = finest\n",
      comments, model_of(*by), recording.dt, samples);
}

}  // namespace monorun
