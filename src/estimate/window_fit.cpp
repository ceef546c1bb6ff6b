#include "estimate/window_fit.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"

namespace monorun {
namespace {

// The part of V that an increment autocovariance t^(order - 2) exp(-rate t) gives, scaled to start as
// k^order.
double drift_term(double k, double rate, int order) {
  const double x = rate * k;
  double sum = 0;
  if (x < 2) {
    double term = 1;
    for (int j = 0; j < 30 && std::abs(term) > 1e-18; ++j, term *= -x / j)
      sum += term / ((order + j) * (order + j - 1));
    return std::pow(k, order) * order * (order - 1) * sum;
  }
  // The double integral in closed form, through the Poisson tail.
  double term = std::exp(-x);
  double factorial = 1;
  for (int j = 0; j <= order - 2; ++j, term *= x / j) {
    sum += (order - 1 - j) * term;
    factorial *= j + 2;
  }
  return factorial * (x - (order - 1) + sum) / std::pow(rate, order);
}

class Regression {
 public:
  Regression(std::span<const Rung> rungs, const Cholesky& noise)
      : rungs_(rungs), noise_(noise), V_(column([](const Rung& rung) { return rung.V; })) {}

  template <class Term>
  [[nodiscard]] std::vector<double> column(Term term) const {
    std::vector<double> values(rungs_.size());
    std::ranges::transform(rungs_, values.begin(), term);
    return noise_.whiten(std::move(values));
  }

  [[nodiscard]] std::vector<double> drift(double rate, int order) const {
    return column([&](const Rung& rung) { return drift_term(static_cast<double>(rung.k), rate, order); });
  }

  // Offset, slope and drift terms.
  [[nodiscard]] Matrix terms(double rate) const {
    Matrix all{column([](const Rung&) { return 1.0; }),
               column([](const Rung& rung) { return static_cast<double>(rung.k); }), drift(rate, 2)};
    if (rungs_.size() >= fit_terms) all.push_back(drift(rate, 3));
    return all;
  }

  struct Coefficient {
    double z, value, error;
    Matrix basis;  // orthonormal; the last vector is this term's own direction
  };

  [[nodiscard]] Coefficient coefficient(const Matrix& terms, std::size_t which) const {
    Matrix basis;
    for (std::size_t i = 0; i < terms.size(); ++i) {
      if (i != which) extend_basis(basis, terms[i]);
    }
    const double length = extend_basis(basis, terms[which]);
    const double z = dot(basis.back(), V_);
    return {z, z / length, 1 / length, std::move(basis)};
  }

  [[nodiscard]] double z_of_extra(Matrix basis, std::vector<double> term) const {
    extend_basis(basis, std::move(term));
    return dot(basis.back(), V_);
  }

  [[nodiscard]] double chi_square(Matrix basis) const { return square(extend_basis(basis, V_)); }

 private:
  std::span<const Rung> rungs_;
  const Cholesky& noise_;
  std::vector<double> V_;
};

// For an Ornstein-Uhlenbeck process V = slope (k - rate k^2 / 2 + ...). The k^3 term is the derivative by the
// rate, so a rough rate does.
double implied_rate(const Regression& regression, double fastest) {
  double rate = 0;
  for (int pass = 0; pass < 3; ++pass) {
    const Matrix terms = regression.terms(rate);
    const double implied =
        -2 * regression.coefficient(terms, 2).value / regression.coefficient(terms, 1).value;
    if (!(implied > 0)) break;
    rate = std::min(implied, fastest);
  }
  return rate;
}

}  // namespace

std::optional<WindowFit> fit_window(const Variogram& variogram, const Matrix& covariance, Window window,
                                    bool may_level_off) {
  const std::span rungs = std::span(variogram.rungs).subspan(window.first, window.size());
  Matrix part;
  for (std::size_t i = window.first; i <= window.last; ++i) {
    const auto row = std::span(covariance[i]).subspan(window.first, window.size());
    part.emplace_back(row.begin(), row.end());
  }
  const std::optional<Cholesky> noise = Cholesky::of(std::move(part));
  if (!noise) return std::nullopt;
  const Regression regression(rungs, *noise);

  WindowFit fit;
  fit.window = window;
  fit.relaxation = may_level_off ? implied_rate(regression, 0.5 / static_cast<double>(rungs[0].k)) : 0;
  const Matrix terms = regression.terms(fit.relaxation);
  const auto offset = regression.coefficient(terms, 0);
  fit.offset = offset.value;
  fit.offset_z = offset.z;
  const auto slope = regression.coefficient(terms, 1);
  fit.slope = slope.value;
  fit.slope_variance = square(slope.error);
  fit.weights = noise->whiten_weights(slope.basis.back());
  for (double& weight : fit.weights) weight *= slope.error;
  if (rungs.size() > fit_terms) {
    fit.chi_square = regression.chi_square(slope.basis);
    fit.first_rung_z = regression.z_of_extra(
        slope.basis, regression.column([&](const Rung& rung) { return rung.k == rungs[0].k ? 1.0 : 0.0; }));
    fit.next_order_z = regression.z_of_extra(slope.basis, regression.drift(fit.relaxation, 4));
  }
  if (!std::isfinite(fit.slope) || !std::isfinite(fit.slope_variance)) return std::nullopt;
  return fit;
}

}  // namespace monorun
