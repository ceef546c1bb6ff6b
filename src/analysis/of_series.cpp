#include <sys/stat.h>

#include <filesystem>
#include <map>
#include <utility>

#include "analysis/answer.hpp"
#include "analysis/by_state.hpp"
#include "analysis/describe.hpp"
#include "analysis/fitted_equation.hpp"
#include "analysis/per_track.hpp"
#include "analysis/shared_options.hpp"
#include "analysis/surrogate.hpp"
#include "analysis/tracks.hpp"
#include "base/threads.hpp"
#include "estimate/findings.hpp"
#include "estimate/pool/state_results.hpp"
#include "input/table/units.hpp"
#include "input/text/header.hpp"
#include "input/tracks/conversion.hpp"

namespace monorun {
namespace {

double parse_period(std::string_view text) {
  const double period = multiple_of_pi(text).value_or(0);
  if (period >= any_positive.low && period <= any_positive.high) return period;
  throw InputError(
      fmt::format("{} is no period. Give a positive number, such as 360, or 2pi.", in_quotes(text)));
}

std::vector<double> parse_box(std::string_view text) {
  std::vector<double> lengths;
  for (const std::string_view part : split(text, ','))
    lengths.push_back(to_number(part) == 0 ? 0 : parse_real(part, {1e-100, 1e100}));
  return lengths;
}

Measure parse_spacing(std::string_view text) {
  if (const std::string lower = lower_case(text); lower.ends_with("fps") || lower.ends_with("hz"))
    throw InputError(fmt::format("{} is a rate. Give the time between samples, as 1/25s for 25 a second.",
                                 in_quotes(text)));
  return parse_measure(text, [](std::string_view unit) { return seconds_in(unit).has_value(); });
}

ValueKind kind_of_values(const Options& asked) {
  if (asked.has("increments")) return ValueKind::increments;
  if (asked.has("velocity")) return ValueKind::velocity;
  return asked.has("lon-lat") ? ValueKind::lon_lat : ValueKind::positions;
}

Request request_of(const Options& asked, const SharedOptions& shared) {
  const std::vector<std::vector<std::string>> exclusive{
      {"log", "period", "box", "velocity", "lon-lat"},
      {"increments", "period", "box", "velocity", "lon-lat"},
      {"column", "columns"},
      {"log", "pixel-size", "lon-lat"},
      {"log", "unit"}};
  for (std::vector<std::string> given : exclusive) {
    std::erase_if(given, [&](const std::string& flag) { return !asked.has(flag); });
    if (given.size() > 1)
      throw InputError(Message("{} and {} exclude each other. Keep one.", Message::option(given[0]),
                               Message::option(given[1])));
  }
  const auto dt = asked.parsed("dt", parse_spacing);
  Request request{asked.text("column"),
                  asked.text("columns"),
                  asked.text("time-column"),
                  asked.text("track-column"),
                  asked.text("types"),
                  dt ? std::optional(dt->value) : std::nullopt,
                  asked.parsed("period", parse_period),
                  asked.parsed("box", parse_box).value_or(std::vector<double>()),
                  asked.parsed("turns-back", parse_choice<TurnBack>).value_or(TurnBack::automatic),
                  asked.has("log"),
                  asked.has("as-path"),
                  shared.largest_k(),
                  asked.operands.size() > 1,
                  {},
                  dt ? dt->unit : "",
                  kind_of_values(asked)};
  take_units(asked, request, Message(" <report-in> converts the answer."));
  return request;
}

// A file that is named twice would count as twice the evidence.
void check_named_once(const Options& asked) {
  std::map<std::pair<dev_t, ino_t>, std::string> seen;
  for (const std::string& path : asked.operands) {
    struct stat status {};
    if (path != "-" && stat(path.c_str(), &status) != 0) continue;
    if (const auto [entry, is_new] = seen.try_emplace({status.st_dev, status.st_ino}, path); !is_new)
      throw InputError(fmt::format("{} and {} are the same file. Name it once.", entry->second, path));
  }
}

void check_outputs(const Options& asked) {
  if (const auto table = asked.text("per-track"))
    check_output(asked, "per-track", is_per_track_table(*table));
  if (const auto study = asked.text("write-study"))
    check_output(asked, "write-study", is_untouched_surrogate(*study));
  std::map<std::filesystem::path, std::string> outputs;
  for (const std::string flag : {"out", "per-track", "write-study"}) {
    if (!asked.has(flag)) continue;
    const auto place = std::filesystem::absolute(asked.flags.at(flag)).lexically_normal();
    if (const auto [entry, is_new] = outputs.try_emplace(place, flag); !is_new)
      throw InputError(Message("{} and {} name one file. Give each its own.", Message::option(entry->second),
                               Message::option(flag)));
  }
}

Recording read_files(const Options& asked, const SharedOptions& shared, const Inputs& inputs) {
  Request request = request_of(asked, shared);
  if (inputs.are_files) check_named_once(asked);
  check_outputs(asked);
  request.progress = [&](std::size_t done, std::size_t total) {
    inputs.progress([&] {
      return total == 0 ? fmt::format("Read {} frames", done)
                        : fmt::format("Read {} of {} frames", done, total);
    });
  };
  std::vector<Recording> recordings;
  for (std::size_t i = 0; i < asked.operands.size(); ++i) {
    Source source = shared.open(inputs, i, request.column.has_value());
    recordings.push_back(read_recording(std::move(source), request));
    if (request.is_one_of_several)
      inputs.progress(
          [&] { return fmt::format("Read {} of {} files", recordings.size(), asked.operands.size()); });
  }
  Recording recording = joined(std::move(recordings));
  if (asked.has("overwrite") && !asked.has("out") && !asked.has("per-track") && !asked.has("write-study"))
    warn(recording.read.findings, "option_not_used", "<overwrite> has no effect, as no file is written.");
  return recording;
}

// Values that show no diffusion as they stand may be the steps or the velocity of one.
std::optional<Message> advice_on_meaning(const Recording& recording, const Estimate& e) {
  if (e.verdict() != Verdict::no_scale) return std::nullopt;
  if (recording.looks_like_velocity)
    return Message(
        "The values seem to be a velocity, and no diffusion themselves. Add <velocity> to integrate them.");
  if (e.cause != Cause::noise) return std::nullopt;
  return Message(
      "The values are uncorrelated, and so look like increments. If they are steps, such as returns, add "
      "<increments>; if they are a rate, <velocity>. If they are positions, noise hides their motion, which "
      "a longer or a finer recording may show.");
}

Message describe_values(ValueKind kind, bool is_logged) {
  const std::string_view values = is_logged ? "natural logarithms" : "increments";
  switch (kind) {
    case ValueKind::increments: return Message("{}, which were summed", values);
    case ValueKind::velocity: return Message("a rate, which was integrated over time");
    case ValueKind::lon_lat:
      return Message("degrees, which were turned into metres to the east and the north");
    case ValueKind::positions: break;
  }
  return Message("{}", values);
}

void add_msd(const PoolEstimate& found, CommandResults& reported) {
  reported.msd = {{"msd_time", "msd_lag", found.msd.times, "The times of msd"},
                  {"msd", "msd_lag", found.msd.squares, "Mean squared displacement of one coordinate"}};
  reported.quantities.insert(
      reported.quantities.end(),
      {{"localisation_error", found.localisation_error,
        "Standard deviation of the white noise on each value, without blur"},
       {"localisation_error_se", found.localisation_error_se, "Standard error of localisation_error"},
       {"localisation_error_blurred", found.localisation_error_blurred,
        "The localisation error with motion blur over the whole frame"}});
}

Printout describe_series(const Recording& recording, const PoolEstimate& found,
                         const CommandResults& reported, const Notation& notation, const Options& asked) {
  constexpr std::array may_be_used{"", "Use D with care. ", "There is no D to quote. "};
  const Estimate& e = found.pooled;
  Printout out;
  describe_D(e, notation, out);
  out.add("verdict", Message("{}. {}{}", name_of(e.verdict()),
                             may_be_used.at(static_cast<std::size_t>(e.verdict())), reported.reason));
  describe_A(e, notation, recording.read.is_uneven, out);
  describe_noise(found, notation, out);
  describe_coordinates(reported, out);
  describe_dependence(found.state->dependence, out);
  describe_A_star(e, notation, asked.has("details"), out);
  out.draw("\n");
  describe_input(recording.read, notation.time, recording.dt_source, out);
  describe_tracks(recording, found.drift_was_removed, out);
  if (const ValueKind kind = kind_of_values(asked); asked.has("log") || kind != ValueKind::positions)
    out.add("values", describe_values(kind, asked.has("log")));
  out.draw("\n" + plot_scales(e, notation.time) + (asked.has("details") ? plot_curves(e) + "\n" : ""));
  if (const std::optional<ByState>& by_state = found.state->by_state)
    describe_by_state(recording, *by_state, notation, out);
  return out;
}

}  // namespace

CommandResults outline_of_series(const Options& asked) {
  request_of(asked, SharedOptions(asked, ScaleChoice::automatic));
  CommandResults outline;
  outline.quantities = quantities_of_D({});
  add_msd({}, outline);
  add_track_counts({}, outline);
  add_dependence({}, {}, false, outline);
  if (asked.has("by-state")) add_state_results(ByState{}, outline);
  return outline;
}

Answer answer_of_series(const Options& asked, const Inputs& inputs) {
  const SharedOptions shared(asked, asked.has("velocity") ? ScaleChoice::coarsest : ScaleChoice::automatic);
  const ThreadLimit limit(threads_of(asked));
  Recording recording = read_files(asked, shared, inputs);
  const bool is_by_state = asked.has("by-state") || asked.has("write-study");
  const PoolOptions options{.removes_drift = asked.has("remove-drift"),
                            .state = is_by_state ? StateAnalysis::fit : StateAnalysis::test,
                            .progress =
                                [&](double share) {
                                  inputs.progress([&] {
                                    return fmt::format("Analysed {:.0f}% of {} tracks", 100 * share,
                                                       recording.tracks.size());
                                  });
                                },
                            .wants_msd = true};
  const Analysis analysis = shared.analysis(recording);
  PoolEstimate found = naming(Message("{}", recording.read.file),
                              [&] { return estimate_pool(recording.pool, recording.dt, analysis, options); });
  heed_doubts(recording.read, found.pooled);

  const std::optional<ByState>& by_state = found.state->by_state;

  const Units units = Units::of(recording.unit, recording.time_unit);
  const Notation notation = notation_of(recording, asked.has("log"));
  CommandResults reported = shared.results("estimate", {found.pooled}, recording.read, notation);
  reported.reason = explain_verdict(found, notation);
  if (const auto advice = advice_on_meaning(recording, found.pooled);
      advice && kind_of_values(asked) == ValueKind::positions)
    reported.reason = *advice;
  reported.facts.insert({{"sampling", std::string(recording.read.is_uneven ? "uneven" : "even")},
                         {"increments", std::int64_t{asked.has("increments") ? 1 : 0}},
                         {"velocity", std::int64_t{asked.has("velocity") ? 1 : 0}},
                         {"lon_lat", std::int64_t{asked.has("lon-lat") ? 1 : 0}},
                         {"log", std::int64_t{asked.has("log") ? 1 : 0}},
                         {"remove_drift", std::int64_t{options.removes_drift ? 1 : 0}},
                         {"unit", recording.unit},
                         {"time_unit", recording.time_unit},
                         {"A_unit", units.A},
                         {"D_unit", units.D}});
  add_msd(found, reported);
  add_tracks(recording, found, reported);
  add_dependence(recording, found.state->dependence, asked.has("log"), reported);
  if (is_by_state) add_by_state(recording, by_state, reported);
  if (asked.has("out") || inputs.wants_drawings) add_drawings(recording, found, reported);
  if (const auto table = asked.text("per-track")) write_per_track(*table, recording, found, units);
  Printout text = describe_series(recording, found, reported, notation, asked);
  Findings warnings = reported.findings;
  if (!asked.has("details")) std::erase_if(warnings, is_about_A_star);
  std::string tracks = inputs.wants_drawings ? per_track_json(recording, found) : "";
  return {std::move(reported),
          std::move(text),
          std::move(warnings),
          [recording = std::move(recording), by_state, is_logged = asked.has("log")] {
            return fitted_study(by_state, recording, is_logged);
          },
          false,
          std::move(tracks)};
}

}  // namespace monorun
