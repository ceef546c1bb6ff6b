#include "paths/series_results.hpp"

#include <algorithm>
#include <functional>
#include <string>

#include "estimate/findings.hpp"

namespace monorun {
namespace {

// Room for so many scales, and for the local A by half octaves, of a series of 10^9 samples.
constexpr std::size_t most_scales = 12;
constexpr std::size_t most_local_points = 56;

enum class Along { nothing, k, tube, run_length, scale, local };

struct SeriesResult {
  std::string_view name, description;
  void (*take)(const Estimate& from, std::span<double> to);  // `to` starts as NaN
  Along along = Along::nothing;
  std::span<const std::string_view> words = {};
};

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
    SeriesResult{"k_star", "Subsampling factor at which the chosen tube starts", plain<&Estimate::k_star>},
    SeriesResult{"r_star", "Radius of the chosen tube", plain<&Estimate::r_star>},
    SeriesResult{"l_star", "Length of the chosen tube", plain<&Estimate::l_star>},
    SeriesResult{"A_star", "The paper's estimate of A: A_hat at k_star", plain<&Estimate::A_star>},
    SeriesResult{"A_naive", "Estimate of A without subsampling: A_hat at k = 1", plain<&Estimate::A_naive>},
    SeriesResult{"A_extqv", "Estimate of A from the extrema quadratic variation at k_star",
                 plain<&Estimate::A_extqv>},
    SeriesResult{"A_corrected", "Recommended estimate of A, corrected for the fine scale and the drift",
                 plain<&Estimate::A_corrected>},
    SeriesResult{"A_se", "Standard error of A_corrected", plain<&Estimate::A_se>},
    SeriesResult{"A_low", "Lower end of the 95% interval for A", plain<&Estimate::A_low>},
    SeriesResult{"A_high", "Upper end of the 95% interval for A", plain<&Estimate::A_high>},
    SeriesResult{"verdict", "0 ok, 1 marginal, 2 no_scale; -1 for an unfinished path", verdict,
                 Along::nothing, names_of<Verdict>},
    SeriesResult{"cause", "Why the verdict was given; flag_meanings names the codes", plain<&Estimate::cause>,
                 Along::nothing, names_of<Cause>},
    SeriesResult{"k_low", "Lag at which the scale of A_corrected starts", plain<&Estimate::k_low>},
    SeriesResult{"k_high", "Lag at which the scale of A_corrected ends", plain<&Estimate::k_high>},
    SeriesResult{"tube_at_k_max", "1 if the chosen tube ends at k_max, else 0",
                 plain<&Estimate::tube_at_k_max>},
    SeriesResult{"estimates_disagree", "1 if A_star and A_corrected differ by over 10%, else 0",
                 plain<&Estimate::estimates_disagree>},
    SeriesResult{"L", "Mean length of the monotone runs; 2 for a diffusion", curve<&Curves::L>, Along::k},
    SeriesResult{"L_se", "Standard error of L for a diffusion", curve<&Curves::L_se>, Along::k},
    SeriesResult{"A_hat", "Quadratic variation estimate of A", curve<&Curves::A_hat>, Along::k},
    SeriesResult{"indicator_curve", "The indicator that the tube was fitted to", plain<&Estimate::indicator>,
                 Along::k},
    SeriesResult{"front_k", "Start of each tube on the Pareto front; NaN past the last", front<&Tube::k>,
                 Along::tube},
    SeriesResult{"front_r", "Radius of each tube on the Pareto front; NaN past the last", front<&Tube::r>,
                 Along::tube},
    SeriesResult{"front_l", "Length of each tube on the Pareto front; NaN past the last", front<&Tube::l>,
                 Along::tube},
    SeriesResult{"run_histogram", "Number of monotone runs of each length at k_star",
                 plain<&Estimate::run_histogram>, Along::run_length},
    // Since estimator version 2.
    SeriesResult{"scale_count", "Number of diffusive scales", scale_count},
    SeriesResult{"A_coarsest", "A of the coarsest diffusive scale", coarsest<&Scale::A>},
    SeriesResult{"A_coarsest_se", "Standard error of A_coarsest", coarsest<&Scale::A_se>},
    SeriesResult{"outliers", "Single glitches that A_corrected sets aside", plain<&Estimate::outliers>},
    SeriesResult{"A_without_jumps", "A_corrected without the few lasting jumps; NaN if there are none",
                 plain<&Estimate::A_without_jumps>},
    SeriesResult{"estimator_version",
                 "Version of the corrected estimate and the verdict; 1 is that of monorun 0.1.0", version},
    SeriesResult{"scales_A", "A of each diffusive scale, finest first; NaN past the last",
                 each<&Estimate::scales, &Scale::A>, Along::scale},
    SeriesResult{"scales_A_se", "Standard error of each scale's A", each<&Estimate::scales, &Scale::A_se>,
                 Along::scale},
    SeriesResult{"scales_A_low", "Lower end of each scale's 95% interval",
                 each<&Estimate::scales, &Scale::A_low>, Along::scale},
    SeriesResult{"scales_A_high", "Upper end of each scale's 95% interval",
                 each<&Estimate::scales, &Scale::A_high>, Along::scale},
    SeriesResult{"scales_k_low", "Lag at which each scale starts", each<&Estimate::scales, &Scale::k_low>,
                 Along::scale},
    SeriesResult{"scales_k_high", "Lag at which each scale ends", each<&Estimate::scales, &Scale::k_high>,
                 Along::scale},
    SeriesResult{"local_k", "Lags of the local A, half an octave apart or more; NaN past the last",
                 each<&Estimate::local, &LocalA::k>, Along::local},
    SeriesResult{
        "local_A",
        "The A that each lag alone shows: the root of the increments' spectrum at the period 2 local_k",
        each<&Estimate::local, &LocalA::A>, Along::local},
    SeriesResult{"local_A_se", "Standard error of local_A", each<&Estimate::local, &LocalA::A_se>,
                 Along::local},
    // Since estimator version 3.
    SeriesResult{"frozen", "Samples that A_corrected sets aside because the value stood still",
                 plain<&Estimate::frozen>},
    SeriesResult{"exponent", "Power of time with which the mean squared displacement grows, if anomalous",
                 plain<&Estimate::exponent>},
    SeriesResult{"exponent_se", "Standard error of exponent", plain<&Estimate::exponent_se>},
    SeriesResult{"A_upper_bound", "95% upper bound for the long-time A, where the motion levels off",
                 plain<&Estimate::A_upper_bound>},
    SeriesResult{"trap_size", "Standard deviation of the position, where the motion levels off",
                 plain<&Estimate::trap_size>},
};

// A model's own results stand before this one. Checksums depend on the place.
constexpr std::size_t place_of_own =
    std::ranges::find(of_a_series, "L", &SeriesResult::name) - of_a_series.begin();

std::vector<Dimension> dimensions_along(Along along, std::size_t k_max) {
  switch (along) {
    case Along::k: return {{"k", "Subsampling factor; the scale is k dt", k_max, 1}};
    case Along::tube: return {{"tube", "Place on the Pareto front, by rising radius", k_max}};
    case Along::run_length:
      return {{"run_length", "Length of a monotone run; the last entry holds longer runs too", histogram_bins,
               1}};
    case Along::scale: return {{"scale_index", "Number of a diffusive scale, finest first", most_scales}};
    case Along::local: return {{"local_index", "Number of a point of the local A", most_local_points}};
    case Along::nothing: break;
  }
  return {};
}

// The sentences that go with a result, so that no reader of the file needs its own copy.
void explain(Field& field) {
  const auto add = [&](std::string_view name, const Message& sentence) {
    field.attributes.emplace_back(name, sentence.text(Audience::command_line));
    field.attributes.emplace_back(std::string(name) + "_in_words", sentence.text(Audience::report));
  };
  if (field.name == "tube_at_k_max") add("note", tube_at_k_max_text());
  if (field.name == "estimates_disagree") add("note", estimates_disagree_text());
  for (std::size_t i = 0; field.name == "cause" && i < names_of<Cause>.size(); ++i)
    add(names_of<Cause>[i], reason_for(static_cast<Cause>(i)));
}

}  // namespace

std::vector<Field> series_fields(std::size_t k_max, Fields own, std::optional<std::size_t> k_max_axis) {
  std::vector<Field> fields;
  Since since;
  for (const SeriesResult& result : of_a_series) {
    if (fields.size() == place_of_own) fields.insert(fields.end(), own.begin(), own.end());
    if (result.name == "scale_count") since = {.version = 2, .format = 2};
    if (result.name == "frozen") since = {.version = 3, .format = series_format};
    fields.push_back({.name = std::string(result.name),
                      .description = std::string(result.description),
                      .dimensions = dimensions_along(result.along, k_max),
                      .words = result.words,
                      .current_version = result.name == "estimator_version" ? estimator_version : 0,
                      .since = since});
    if (k_max_axis && (result.along == Along::k || result.along == Along::tube)) {
      fields.back().dimensions[0].is_padded = true;
      fields.back().dimensions[0].size_axis = k_max_axis;
    }
    explain(fields.back());
  }
  return fields;
}

void record(const PathResult& result, ResultRow row) {
  const std::size_t own = row.fields().size() - of_a_series.size();
  for (std::size_t i = 0; i < own; ++i) row.at(place_of_own + i)[0] = result.own.at(i);
  for (std::size_t i = 0; i < of_a_series.size(); ++i) {
    if (result.estimate.cause != Cause::diverged || of_a_series[i].along == Along::nothing)
      of_a_series[i].take(result.estimate, row.at(i < place_of_own ? i : i + own));
  }
}

bool is_ragged(const Field& field) {
  if (!field.is_array()) return false;
  const std::string& along = field.dimensions[0].name;
  return along == "tube" || along == "scale_index" || along == "local_index";
}

}  // namespace monorun
