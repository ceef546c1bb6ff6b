#include "model/fields.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>
#include <string>

namespace monorun {
namespace {

template <auto member>
void plain(const Estimate& from, std::span<double> to) {
  if constexpr (std::ranges::range<decltype(from.*member)>) {
    std::ranges::copy(from.*member, to.begin());
  } else {
    to[0] = static_cast<double>(from.*member);
  }
}

template <auto member>
void curve(const Estimate& from, std::span<double> to) {
  std::ranges::copy(from.curves.*member, to.begin());
}

template <auto member>
void front(const Estimate& from, std::span<double> to) {
  std::ranges::transform(from.front, to.begin(),
                         [](const Tube& tube) { return static_cast<double>(tube.*member); });
}

// `member` is a value or a function of each element.
template <auto list, auto member>
void each(const Estimate& from, std::span<double> to) {
  const auto& all = from.*list;
  for (std::size_t i = 0; i < std::min(all.size(), to.size()); ++i) to[i] = std::invoke(member, all[i]);
}

template <auto member>
void coarsest(const Estimate& from, std::span<double> to) {
  if (!from.scales.empty()) to[0] = from.scales.back().*member;
}

void scale_count(const Estimate& from, std::span<double> to) {
  to[0] = static_cast<double>(from.scales.size());
}

void version(const Estimate& /*from*/, std::span<double> to) { to[0] = estimator_version; }

void verdict(const Estimate& from, std::span<double> to) { to[0] = static_cast<double>(from.verdict()); }

// The checksums of stored studies depend on this list and its order.
constexpr std::array of_a_series{
    Field{"k_star", "Subsampling factor at which the chosen tube starts", plain<&Estimate::k_star>},
    Field{"r_star", "Radius of the chosen tube", plain<&Estimate::r_star>},
    Field{"l_star", "Length of the chosen tube", plain<&Estimate::l_star>},
    Field{"A_star", "The paper's estimate of A: A_hat at k_star", plain<&Estimate::A_star>},
    Field{"A_naive", "Estimate of A without subsampling: A_hat at k = 1", plain<&Estimate::A_naive>},
    Field{"A_extqv", "Estimate of A from the extrema quadratic variation at k_star",
          plain<&Estimate::A_extqv>},
    Field{"A_corrected", "Recommended estimate of A, corrected for the fine scale and the drift",
          plain<&Estimate::A_corrected>},
    Field{"A_se", "Standard error of A_corrected", plain<&Estimate::A_se>},
    Field{"A_low", "Lower end of the 95% interval for A", plain<&Estimate::A_low>},
    Field{"A_high", "Upper end of the 95% interval for A", plain<&Estimate::A_high>},
    Field{"verdict", "0 ok, 1 marginal, 2 no_scale; -1 for an unfinished path", verdict, Axis::none,
          names_of<Verdict>},
    Field{"cause", "Why the verdict was given; flag_meanings names the codes", plain<&Estimate::cause>,
          Axis::none, names_of<Cause>},
    Field{"k_low", "Lag at which the scale of A_corrected starts", plain<&Estimate::k_low>},
    Field{"k_high", "Lag at which the scale of A_corrected ends", plain<&Estimate::k_high>},
    Field{"tube_at_k_max", "1 if the chosen tube ends at k_max, else 0", plain<&Estimate::tube_at_k_max>},
    Field{"estimates_disagree", "1 if A_star and A_corrected differ by over 10%, else 0",
          plain<&Estimate::estimates_disagree>},
    Field{"L", "Mean length of the monotone runs; 2 for a diffusion", curve<&Curves::L>, Axis::k},
    Field{"L_se", "Standard error of L for a diffusion", curve<&Curves::L_se>, Axis::k},
    Field{"A_hat", "Quadratic variation estimate of A", curve<&Curves::A_hat>, Axis::k},
    Field{"indicator_curve", "The indicator that the tube was fitted to", plain<&Estimate::indicator>,
          Axis::k},
    Field{"front_k", "Start of each tube on the Pareto front; NaN past the last", front<&Tube::k>,
          Axis::tube},
    Field{"front_r", "Radius of each tube on the Pareto front; NaN past the last", front<&Tube::r>,
          Axis::tube},
    Field{"front_l", "Length of each tube on the Pareto front; NaN past the last", front<&Tube::l>,
          Axis::tube},
    Field{"run_histogram", "Number of monotone runs of each length at k_star",
          plain<&Estimate::run_histogram>, Axis::run_length},
    // Since estimator version 2.
    Field{"scale_count", "Number of diffusive scales", scale_count},
    Field{"A_coarsest", "A of the coarsest diffusive scale", coarsest<&Scale::A>},
    Field{"A_coarsest_se", "Standard error of A_coarsest", coarsest<&Scale::A_se>},
    Field{"outliers", "Single glitches that A_corrected sets aside", plain<&Estimate::outliers>},
    Field{"A_without_jumps", "A_corrected without the few lasting jumps; NaN if there are none",
          plain<&Estimate::A_without_jumps>},
    Field{"estimator_version",
          "Version of the corrected estimate and the verdict; 1 is that of monorun 0.1.0", version},
    Field{"scales_A", "A of each diffusive scale, finest first; NaN past the last",
          each<&Estimate::scales, &Scale::A>, Axis::scale},
    Field{"scales_A_se", "Standard error of each scale's A", each<&Estimate::scales, &Scale::A_se>,
          Axis::scale},
    Field{"scales_A_low", "Lower end of each scale's 95% interval", each<&Estimate::scales, &Scale::A_low>,
          Axis::scale},
    Field{"scales_A_high", "Upper end of each scale's 95% interval", each<&Estimate::scales, &Scale::A_high>,
          Axis::scale},
    Field{"scales_k_low", "Lag at which each scale starts", each<&Estimate::scales, &Scale::k_low>,
          Axis::scale},
    Field{"scales_k_high", "Lag at which each scale ends", each<&Estimate::scales, &Scale::k_high>,
          Axis::scale},
    Field{"local_k", "Lags of the local A, half an octave apart or more; NaN past the last",
          each<&Estimate::local, &LocalA::k>, Axis::local},
    Field{"local_A",
          "The A that each lag alone shows: the root of the increments' spectrum at the period 2 local_k",
          each<&Estimate::local, &LocalA::A>, Axis::local},
    Field{"local_A_se", "Standard error of local_A", each<&Estimate::local, &LocalA::A_se>, Axis::local},
};

}  // namespace

std::vector<std::size_t> Field::shape(std::size_t k_max) const {
  if (axis != Axis::none && axis != Axis::own) return {extent(k_max)};
  std::vector<std::size_t> sizes(dimensions.size());
  std::ranges::transform(dimensions, sizes.begin(), &Dimension::size);
  return sizes;
}

std::size_t Field::extent(std::size_t k_max) const {
  const std::array<std::size_t, 7> extents{1, k_max, k_max, histogram_bins, most_scales, most_local_points,
                                           1};
  std::size_t count = extents.at(static_cast<std::size_t>(axis));
  for (const Dimension& dimension : dimensions) count *= dimension.size;
  return count;
}

std::string_view Field::word(double value) const {
  return std::isnan(value) ? "" : words[static_cast<std::size_t>(value)];
}

Fields series_fields() { return of_a_series; }

std::size_t fields_of_version(Fields fields, double version) {
  return version == 1 ? field_index(fields, "scale_count") : fields.size();
}

std::optional<std::size_t> find_field(Fields fields, std::string_view name) {
  const auto found = std::ranges::find(fields, name, &Field::name);
  if (found == fields.end()) return std::nullopt;
  return static_cast<std::size_t>(found - fields.begin());
}

std::size_t field_index(Fields fields, std::string_view name) {
  if (const auto index = find_field(fields, name)) return *index;
  throw std::logic_error("No result is named " + std::string(name));
}

std::size_t values_per_row(Fields fields, std::size_t k_max) {
  std::size_t count = 0;
  for (const Field& field : fields) count += field.extent(k_max);
  return count;
}

Results::Results(Fields fields, std::size_t rows, std::size_t k_max, Part part)
    : fields_(fields), version_field_(find_field(fields, "estimator_version")) {
  for (const Field& field : fields) {
    extents_.push_back(part == Part::all || field.axis == Axis::none ? field.extent(k_max) : 0);
    columns_.emplace_back(rows * extents_.back(), missing);
  }
}

void Results::set(std::size_t row, const PathResult& result) {
  for (std::size_t field = 0, own = 0; field < fields_.size(); ++field) {
    if (result.estimate.cause == Cause::diverged && fields_[field].axis != Axis::none) continue;
    if (fields_[field].take != nullptr) {
      fields_[field].take(result.estimate, at(field, row));
    } else {
      for (double& value : at(field, row)) value = result.own.at(own++);
    }
    // One bit pattern for all that is missing, so that files compare equal.
    std::ranges::replace_if(
        at(field, row), [](double value) { return !std::isfinite(value); }, missing);
  }
}

double Results::estimator_version(std::size_t row) const {
  return version_field_ ? at(*version_field_, row)[0] : missing;
}

std::size_t Results::fields_in(std::size_t row) const {
  return fields_of_version(fields_, estimator_version(row));
}

std::span<double> Results::at(std::size_t field, std::size_t row) {
  return std::span(columns_[field]).subspan(row * extents_[field], extents_[field]);
}

std::span<const double> Results::at(std::size_t field, std::size_t row) const {
  return std::span(columns_[field]).subspan(row * extents_[field], extents_[field]);
}

std::span<const double> Results::without_padding(std::size_t field, std::size_t row) const {
  std::span values = at(field, row);
  while (fields_[field].is_padded() && !values.empty() && std::isnan(values.back()))
    values = values.first(values.size() - 1);
  return values;
}

}  // namespace monorun
