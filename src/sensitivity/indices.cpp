#include "sensitivity/indices.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace monorun {
namespace {

constexpr std::size_t folds = 10;
constexpr double student_quantile = 2.262;  // of 97.5%, with 9 degrees of freedom
// With more points, the choice of the terms hardly adds to the errors, and takes most of the time.
constexpr std::size_t most_points_to_choose_again = 8192;

double variance_of(const Expansion& expansion) {
  const std::span varying = std::span(expansion.coefficients).subspan(1);
  return dot(varying, varying);
}

// The fold of each group: even shares, in an order that no design has.
std::map<std::size_t, std::size_t> deal_groups(const Response& response,
                                               const std::vector<std::size_t>& points) {
  std::map<std::uint64_t, std::size_t> shuffled;
  for (const std::size_t point : points)
    shuffled.emplace(mix_bits(response.groups[point] + 1), response.groups[point]);
  std::map<std::size_t, std::size_t> fold_of;
  for (const auto& [key, group] : shuffled) fold_of.emplace(group, fold_of.size() % folds);
  return fold_of;
}

// Quenouille's jackknife.
std::vector<double> errors_from(const std::vector<Indices>& of_folds, std::vector<double> Indices::*kind) {
  std::vector<double> errors;
  for (std::size_t parameter = 0; parameter < of_folds[0].first.size(); ++parameter) {
    Moments values;
    for (const Indices& indices : of_folds) values.add((indices.*kind)[parameter]);
    errors.push_back(student_quantile * (folds - 1) * values.standard_error());
  }
  return errors;
}

}  // namespace

double Sensitivity::half_width(double index, double error) const {
  return error + unexplained * std::max(index, 1 - index);
}

Indices indices_of(const Expansion& expansion) {
  const std::size_t parameters = expansion.terms[0].size();
  Indices indices{std::vector<double>(parameters), std::vector<double>(parameters)};
  const double variance = variance_of(expansion);
  for (std::size_t i = 1; i < expansion.terms.size(); ++i) {
    const Degrees& term = expansion.terms[i];
    const double share = square(expansion.coefficients[i]) / variance;
    const bool is_alone = std::ranges::count(term, 0) + 1 == std::ssize(term);
    for (std::size_t parameter = 0; parameter < parameters; ++parameter) {
      indices.total[parameter] += term[parameter] > 0 ? share : 0;
      indices.first[parameter] += term[parameter] > 0 && is_alone ? share : 0;
    }
  }
  return indices;
}

Sensitivity find_sensitivity(const Response& response, std::span<const Moments> replicates,
                             const std::vector<std::size_t>& points) {
  const Expansion expansion = fit_expansion(response, points);
  const auto fold_of = deal_groups(response, points);
  std::vector<Indices> of_folds;
  Moments misses;  // squared, at points that the fit has not seen
  for (std::size_t fold = 0; fold < folds; ++fold) {
    std::vector<std::size_t> seen;
    std::vector<std::size_t> unseen;
    for (const std::size_t point : points)
      (fold_of.at(response.groups[point]) == fold ? unseen : seen).push_back(point);
    const Expansion own = points.size() > most_points_to_choose_again
                              ? fit_terms(response, seen, expansion.terms)
                              : fit_expansion(response, seen);
    of_folds.push_back(indices_of(own));
    const std::vector<double> predicted = own.at(response, unseen);
    for (std::size_t i = 0; i < unseen.size(); ++i)
      misses.add(square(predicted[i] - response.values[unseen[i]]));
  }
  Moments noise;
  Moments noise_of_means;
  for (const std::size_t point : points) {
    noise.add(square(replicates[point].sd()));
    noise_of_means.add(square(replicates[point].standard_error()));
  }
  const double variance = variance_of(expansion);
  const double missed = std::max(0.0, misses.mean() - (noise.count() > 0 ? noise_of_means.mean() : 0));
  // Each coefficient of a fit to mere noise has this variance.
  const double of_chance = misses.mean() / static_cast<double>(fold_of.size());
  return {.indices = indices_of(expansion),
          .errors = {errors_from(of_folds, &Indices::first), errors_from(of_folds, &Indices::total)},
          .variance = variance,
          .noise = noise.mean(),
          .noise_of_means = noise_of_means.mean(),
          .unexplained = missed / (variance + missed),
          .is_above_noise = variance > 3 * static_cast<double>(expansion.terms.size() + 2) * of_chance};
}

}  // namespace monorun
