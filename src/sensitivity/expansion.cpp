#include "sensitivity/expansion.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include "base/numbers.hpp"

namespace monorun {
namespace {

constexpr std::size_t most_terms = 200;

// In four sums, which the compiler can put into a vector.
double inner(const std::vector<double>& a, const std::vector<double>& b) {
  std::array<double, 4> sums{};
  std::size_t i = 0;
  for (; i + 4 <= a.size(); i += 4) {
    for (std::size_t lane = 0; lane < 4; ++lane) sums[lane] += a[i + lane] * b[i + lane];
  }
  for (; i < a.size(); ++i) sums[0] += a[i] * b[i];
  return sums[0] + sums[1] + sums[2] + sums[3];
}

void add_multiple(double factor, const std::vector<double>& from, std::vector<double>& to) {
  for (std::size_t i = 0; i < to.size(); ++i) to[i] += factor * from[i];
}

std::vector<double> term_at(const Response& response, const Degrees& term,
                            std::span<const std::size_t> points) {
  std::vector<double> values(points.size(), 1);
  for (std::size_t parameter = 0; parameter < term.size(); ++parameter) {
    if (term[parameter] == 0) continue;
    const std::vector<double>& factor = response.polynomials[parameter][term[parameter] - 1];
    for (std::size_t i = 0; i < points.size(); ++i) values[i] *= factor[points[i]];
  }
  return values;
}

// Least squares by Gram and Schmidt, a term at a time.
class GrowingFit {
 public:
  GrowingFit(const Response& response, std::span<const std::size_t> points)
      : response_(response), points_(points) {
    for (const std::size_t point : points) residuals_.push_back(response.values[point]);
  }

  [[nodiscard]] const std::vector<Degrees>& terms() const { return terms_; }
  [[nodiscard]] double squares() const { return inner(residuals_, residuals_); }

  // What the term would take from those squares, if it were orthogonal to the others.
  [[nodiscard]] double promise(const Degrees& term) const {
    const std::vector<double> values = term_at(response_, term, points_);
    return square(inner(values, residuals_)) / (inner(values, values) + 1e-300);
  }

  // False if its coefficient is within sqrt(threshold) standard errors of 0, or the others span it.
  bool add(const Degrees& term, double threshold) {
    std::vector<double> direction = term_at(response_, term, points_);
    const double whole = inner(direction, direction);
    std::vector<double> parts;
    for (const std::vector<double>& earlier : directions_) {
      parts.push_back(inner(earlier, direction));
      add_multiple(-parts.back(), earlier, direction);
    }
    // What is nearly spanned would get a large coefficient, and a false share of the variance.
    if (inner(direction, direction) <= 0.05 * whole) return false;
    parts.push_back(std::sqrt(inner(direction, direction)));
    for (double& value : direction) value /= parts.back();
    const double weight = inner(direction, residuals_);
    std::vector<double> rest = residuals_;
    add_multiple(-weight, direction, rest);
    if (threshold > 0 && square(weight) < threshold * variance_of_weight(direction, rest)) return false;
    residuals_ = std::move(rest);
    terms_.push_back(term);
    directions_.push_back(std::move(direction));
    parts_.push_back(std::move(parts));
    weights_.push_back(weight);
    return true;
  }

  [[nodiscard]] Expansion expansion() const {
    std::vector<double> coefficients = weights_;
    for (std::size_t term = terms_.size(); term-- > 0;) {
      coefficients[term] /= parts_[term][term];
      for (std::size_t i = 0; i < term; ++i) coefficients[i] -= parts_[term][i] * coefficients[term];
    }
    return {terms_, coefficients};
  }

 private:
  // The usual one, or that which allows for unequal and for shared errors if it is larger.
  [[nodiscard]] double variance_of_weight(const std::vector<double>& direction,
                                          const std::vector<double>& rest) const {
    double robust = 0;
    double of_group = 0;
    for (std::size_t i = 0; i < rest.size(); ++i) {
      of_group += direction[i] * rest[i];
      if (i + 1 == rest.size() || response_.groups[points_[i + 1]] != response_.groups[points_[i]])
        robust += square(std::exchange(of_group, 0));
    }
    return std::max(robust, inner(rest, rest) / static_cast<double>(rest.size() - terms_.size() - 1));
  }

  const Response& response_;
  std::span<const std::size_t> points_;
  std::vector<double> residuals_, weights_;
  std::vector<Degrees> terms_;
  Matrix directions_, parts_;
};

// Steps of two are for even functions, and two steps from the constant for what acts only in pairs.
std::set<Degrees> neighbours_of(const Response& response, const std::vector<Degrees>& terms) {
  std::set<Degrees> found;
  for (const Degrees& term : terms) {
    for (std::size_t parameter = 0; parameter < term.size(); ++parameter) {
      const bool is_alone = std::accumulate(term.begin(), term.end(), std::size_t{0}) == term[parameter];
      const std::size_t highest =
          std::min<std::size_t>(response.polynomials[parameter].size(), term[parameter] + (is_alone ? 8 : 2));
      for (Degrees other = term; other[parameter]++ < highest;) found.insert(other);
      if (Degrees lower = term; lower[parameter]-- > 0) found.insert(lower);
    }
  }
  return found;
}

std::vector<Degrees> low_terms(const Response& response, std::size_t degree) {
  const std::size_t parameters = response.polynomials.size();
  std::vector<Degrees> terms(1, Degrees(parameters));
  for (std::size_t i = 0; i < parameters; ++i) {
    for (std::size_t own = 1; own <= std::min(degree, response.polynomials[i].size()); ++own)
      terms.emplace_back(parameters)[i] = own;
    // With these, three parameters that act only together are a step away.
    for (std::size_t j = 0; j < i && degree > 1 && parameters <= 10; ++j) {
      terms.emplace_back(parameters)[i] = 1;
      terms.back()[j] = 1;
    }
  }
  return terms;
}

// False if no term was added.
bool add_best_terms(const Response& response, std::size_t limit, GrowingFit& fit) {
  std::vector<Degrees> known = low_terms(response, 2);
  known.insert(known.end(), fit.terms().begin(), fit.terms().end());
  std::set<Degrees> candidates = neighbours_of(response, known);
  for (const Degrees& term : fit.terms()) candidates.erase(term);
  std::vector<std::pair<double, const Degrees*>> ranked;
  ranked.reserve(candidates.size());
  for (const Degrees& term : candidates) ranked.emplace_back(fit.promise(term), &term);
  std::ranges::stable_sort(ranked, std::greater{}, [](const auto& one) { return one.first; });
  // Of so many terms that are mere noise, about one passes.
  const double threshold = 1.5 * std::log(static_cast<double>(candidates.size() + 10));
  const std::size_t before = fit.terms().size();
  for (std::size_t i = 0; i < std::min(ranked.size(), 8 + before / 2) && fit.terms().size() < limit; ++i) {
    // A weak term may only stand in for a strong one that the next sweep finds.
    if (fit.terms().size() > before && ranked[i].first < ranked[0].first / 4) break;
    fit.add(*ranked[i].second, threshold);
  }
  return fit.terms().size() > before;
}

}  // namespace

std::vector<double> Expansion::at(const Response& response, std::span<const std::size_t> points) const {
  std::vector<double> values(points.size());
  for (std::size_t i = 0; i < terms.size(); ++i)
    add_multiple(coefficients[i], term_at(response, terms[i], points), values);
  return values;
}

Expansion fit_expansion(const Response& response, std::span<const std::size_t> points) {
  GrowingFit fit(response, points);
  for (const Degrees& term : low_terms(response, 1)) fit.add(term, 0);
  const std::size_t limit = std::min(most_terms, points.size() * 2 / 5);
  const double exact_enough = 1e-6 * fit.squares();
  while (fit.terms().size() < limit && fit.squares() > exact_enough && add_best_terms(response, limit, fit))
    continue;
  return fit.expansion();
}

Expansion fit_terms(const Response& response, std::span<const std::size_t> points,
                    const std::vector<Degrees>& terms) {
  GrowingFit fit(response, points);
  for (const Degrees& term : terms) fit.add(term, 0);
  return fit.expansion();
}

}  // namespace monorun
