#include "estimate/state/regression.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/numbers.hpp"
#include "estimate/scales/bands.hpp"

namespace monorun {

Regression::Regression(const Regressors& design, SegmentSums responses, std::vector<double> weights,
                       std::span<const Basis> bases, const StateRules& rules)
    : design_(design),
      responses_(std::move(responses)),
      weights_(std::move(weights)),
      rules_(rules),
      visits_(design.visits.by_cell()),
      sums_(responses_.by_cell()) {
  for (const std::vector<double>& row : design.spread) {
    std::size_t first = 0;
    std::size_t end = row.size();
    while (first < end && row[first] == 0) ++first;
    while (first < end && row[end - 1] == 0) --end;
    reached_.emplace_back(first, end - first);
  }
  for (const Basis& basis : bases) {
    std::optional<Fit> found = fit(basis);
    if (!found) break;
    fits_.push_back(std::move(*found));
  }
  if (!fits_.empty()) choose();
}

void Regression::choose() {
  measure_noise();
  std::vector<double> costs;
  for (const Fit& one : fits_)
    costs.push_back(misfit(one) + rules_.term_cost * static_cast<double>(one.terms()));
  chosen_ = static_cast<std::size_t>(std::ranges::min_element(costs) - costs.begin());
}

void Regression::take_residuals(SegmentSums residuals) {
  const std::vector<double> means = cell_means(chosen());
  responses_ = std::move(residuals);
  for (std::size_t segment = 0; segment < responses_.segments(); ++segment) {
    const auto [first, end] = responses_.visited(segment);
    for (std::size_t c = first; c < end; ++c)
      responses_.at(segment, c) += design_.visits.at(segment, c) * means[c];
  }
  choose();
}

std::vector<double> Regression::cell_means(const Fit& fit) const {
  std::vector<double> means(visits_.size());
  for (std::size_t c = 0; c < means.size(); ++c)
    means[c] = (sums_[c] - fit.residuals[c]) / std::max(1.0, visits_[c]);
  return means;
}

const Fit& Regression::chosen(std::size_t spare_sizes) const {
  const auto variance_a_term = [](const Fit& fit) {
    double sum = 0;
    for (const std::vector<double>& row : fit.sharpening) sum += dot(row, row);
    return sum / static_cast<double>(fit.terms());
  };
  std::size_t size = chosen_;
  while (size < chosen_ + spare_sizes && size + 1 < fits_.size() &&
         variance_a_term(fits_[size + 1]) < rules_.spare_cost * variance_a_term(fits_[chosen_]))
    ++size;
  return fits_[size];
}

std::optional<Fit> Regression::fit(const Basis& basis) const {
  const std::size_t cells = visits_.size();
  Matrix in_cells(basis.size(), std::vector<double>(cells));
  for (std::size_t i = 0; i < basis.size(); ++i) {
    for (std::size_t c = 0; c < cells; ++c)
      in_cells[i][c] = (basis[i][c] + basis[i][c + 1]) / 2 * std::sqrt(weights_[c] * visits_[c]);
  }
  const auto metric = Cholesky::of(dots(in_cells, in_cells));
  if (!metric) return std::nullopt;

  Fit fit;
  for (std::vector<double>& at_node : transposed(basis))
    fit.at_nodes.push_back(metric->whiten(std::move(at_node)));
  const Matrix unit = transposed(fit.at_nodes);
  Matrix regressors = fit.instruments = std::move(in_cells);
  for (std::size_t i = 0; i < basis.size(); ++i) {
    for (std::size_t c = 0; c < cells; ++c) {
      const auto [first, count] = reached_[c];
      fit.instruments[i][c] = weights_[c] * (unit[i][c] + unit[i][c + 1]) / 2;
      regressors[i][c] =
          dot(std::span(design_.spread[c]).subspan(first, count), std::span(unit[i]).subspan(first));
    }
  }
  auto sharpening = inverse(dots(fit.instruments, regressors));
  const auto is_modest = [&](const auto& row) { return dot(row, row) <= square(rules_.largest_sharpening); };
  if (!sharpening || !std::ranges::all_of(*sharpening, is_modest)) return std::nullopt;
  fit.sharpening = std::move(*sharpening);

  const std::vector<double> terms = dots(fit.sharpening, dots(fit.instruments, sums_));
  fit.coefficients = metric->whiten_weights(terms);
  fit.values = dots(fit.at_nodes, terms);
  for (std::size_t c = 0; c < cells; ++c)
    fit.residuals.push_back(sums_[c] - dot(design_.spread[c], fit.values));
  return fit;
}

Matrix Regression::scores(const Fit& fit, const Matrix& functions, std::size_t most_segments) const {
  const std::size_t segments = responses_.segments();
  const std::size_t groups = std::min(segments, most_segments);
  const std::vector<double> means = cell_means(fit);
  const Matrix by_cell = transposed(functions);
  Matrix found(functions.size(), std::vector<double>(groups));
  std::vector<double> residuals(means.size());
  std::vector<double> sums(functions.size());
  for (std::size_t group = 0, segment = 0; group < groups; ++group) {
    CellRange all = responses_.visited(segment);
    for (const std::size_t next = divide_up((group + 1) * segments, groups); segment < next; ++segment) {
      const auto [first, end] = responses_.visited(segment);
      for (std::size_t c = first; c < end; ++c)
        residuals[c] += responses_.at(segment, c) - design_.visits.at(segment, c) * means[c];
      all = {std::min(all.first, first), std::max(all.end, end)};
    }
    for (std::size_t c = all.first; c < all.end; ++c) {
      const double residual = std::exchange(residuals[c], 0);
      for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += by_cell[c][i] * residual;
    }
    for (std::size_t i = 0; i < sums.size(); ++i) found[i][group] = std::exchange(sums[i], 0);
  }
  return found;
}

void Regression::measure_noise() {
  // A finer fit would take up the segments' own means, where each segment has states of its own.
  const Fit* smooth = fits_.data();
  for (const Fit& one : fits_) smooth = 8 * one.terms() <= responses_.segments() ? &one : smooth;
  std::vector<double> roots;
  double steps = 0;
  for (std::size_t c = 0; c < visits_.size(); ++c) {
    roots.push_back(std::sqrt(weights_[c]));
    steps += weights_[c] > 0 ? visits_[c] : 0;
  }
  const std::vector<double> by_segment = scores(*smooth, {roots}, responses_.segments())[0];
  noise_ = dot(by_segment, by_segment) / steps * (1 + 1 / static_cast<double>(by_segment.size()));
  // Noise weighs more on fine shapes, and the weights are rough for rare states.
  constexpr std::size_t enough_segments = 200;
  shape_noises_.clear();
  for (const std::vector<double>& shape : scores(*smooth, fits_.back().instruments, enough_segments))
    shape_noises_.push_back(std::max(noise_, dot(shape, shape)));
}

double Regression::misfit(const Fit& fit) const {
  double sum = 0;
  for (std::size_t i = 0; i < shape_noises_.size(); ++i)
    sum += square(dot(fits_.back().instruments[i], fit.residuals)) / shape_noises_[i];
  return sum;
}

// The scatter between segments needs no model, but is too small for states that few segments visit. The
// larger of it and the weights' own variance counts.
std::vector<double> Regression::errors(const Fit& fit) const {
  const Matrix moves = dots(fit.sharpening, transposed(scores(fit, fit.instruments, responses_.segments())));
  const Matrix by_scatter = dots(moves, moves);
  const Matrix by_weights = dots(fit.sharpening, fit.sharpening);
  std::vector<double> found;
  for (const std::vector<double>& terms : fit.at_nodes) {
    found.push_back(std::sqrt(
        std::max(dot(terms, dots(by_scatter, terms)), noise_ * dot(terms, dots(by_weights, terms)))));
  }
  return found;
}

double Regression::variation_z(const Fit& shapes) const {
  const Matrix functions(shapes.instruments.begin() + 1, shapes.instruments.end());
  const Matrix by_shape = scores(fits_[0], functions, rules_.segments);
  const std::vector<double> sums = column_sums(transposed(by_shape));
  const auto scatter = Cholesky::of(dots(by_shape, by_shape));
  if (!scatter) return 0;
  const double misfit = std::min(dot(sums, sums) / noise_, dot(sums, scatter->solve(sums)));
  const auto freedom = static_cast<double>(functions.size());
  return normal_equivalent((misfit - freedom) / std::sqrt(2 * freedom), std::sqrt(8 / freedom));
}

}  // namespace monorun
