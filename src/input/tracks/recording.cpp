#include "input/tracks/recording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "base/wording.hpp"
#include "input/table/units.hpp"
#include "input/tracks/conversion.hpp"
#include "input/tracks/positions.hpp"

namespace monorun {
namespace {

void check_alike(const Recording& first, const Recording& other, bool is_uneven) {
  const std::string both = fmt::format("{} and {}", first.read.file, other.read.file);
  if (other.pool.coordinates != first.pool.coordinates) {
    throw InputError(
        Message("{} can't be pooled: their numbers of coordinates are {} and {}. Choose the same ones with "
                "<columns>.",
                both, first.pool.coordinates, other.pool.coordinates));
  }
  for (const auto unit : {&Recording::unit, &Recording::time_unit}) {
    if ((first.*unit).empty() || (other.*unit).empty() || first.*unit == other.*unit) continue;
    const bool is_convertible =
        unit == &Recording::time_unit || (metres_in(first.unit) && metres_in(other.unit));
    throw InputError(Message("{} can't be pooled: their units are {} and {}. {}", both,
                             in_quotes(first.*unit), in_quotes(other.*unit),
                             is_convertible
                                 ? Message("Convert them to one, as with <report-in=um2/s>.")
                                 : Message("Estimate them separately, or rewrite one in the other's unit.")));
  }
  if (!is_uneven && std::abs(other.dt / first.dt - 1) > 1e-3) {
    throw InputError(
        fmt::format("{} can't be pooled: their spacings are {} and {}. Estimate them separately.", both,
                    first.dt, other.dt));
  }
}

void doubt_units(const std::vector<Recording>& recordings, Recording& all) {
  const auto is_unlike = [&](const Recording& one) {
    return one.time_unit != all.time_unit && std::abs(std::log(one.dt / all.dt)) > std::log(30);
  };
  if (const auto odd = std::ranges::find_if(recordings, is_unlike); odd != recordings.end()) {
    doubt(all.read.findings, "time_units_differ",
          "The mean steps of {} and {} are {:.4g} and {:.4g}, and only one has a unit. Give both times one "
          "unit, and name it in the column, as in time (s).",
          recordings[0].read.file, odd->read.file, all.dt, odd->dt);
  }
  const auto odd =
      std::ranges::find_if(recordings, [&](const Recording& one) { return one.unit != all.unit; });
  if (odd == recordings.end()) return;
  doubt(all.read.findings, "unit_missing",
        "Of {} and {}, only one gives its values a unit. If all have the same, name it with <unit>. "
        "Otherwise estimate them separately.",
        recordings[0].read.file, odd->read.file);
}

// With times in the recording's own unit, which only `joined` takes.
Pool with_times(const Recording& recording) {
  Pool pool = without_idle_frames(recording.pool);
  std::vector<double> times(pool.frames());
  for (std::size_t n = 0; n < times.size(); ++n)
    times[n] = recording.dt * (pool.times ? (*pool.times)[n] : static_cast<double>(n));
  pool.times = std::make_shared<const std::vector<double>>(std::move(times));
  return pool;
}

}  // namespace

Recording read_recording(Source source, const Request& request) {
  Recording recording =
      source.table ? read_table(*source.table, request) : read_trajectory(*source.trajectory, request);
  naming(Message("{}", recording.read.file), [&] {
    name_unit(request, recording);
    if (request.is_summed()) sum_up(request.values, recording);
    if (request.values == ValueKind::lon_lat) degrees_to_metres(recording);
    convert_units(request, recording);
  });
  if (recording.are_degrees && request.values == ValueKind::positions) {
    doubt(recording.read.findings, "degrees_not_projected",
          "The coordinates are degrees of longitude and latitude, which differ in length and must be "
          "projected. Add <lon-lat> for an answer in metres.");
  }
  recording.read.is_uneven = recording.pool.times != nullptr;
  recording.files = {{recording.read.file, recording.tracks.size()}};
  return recording;
}

Recording joined(std::vector<Recording> recordings) {
  if (recordings.size() == 1) return std::move(recordings[0]);
  Recording all = recordings[0];
  all.read = {fmt::format("{} and {} more", all.read.file, recordings.size() - 1), all.read.format,
              all.read.columns};
  all.read.is_uneven =
      std::ranges::any_of(recordings, [](const Recording& one) { return one.read.is_uneven; });
  all.track_basis = fmt::format("from {} files", recordings.size());
  all.tracks.clear();
  all.files.clear();
  std::vector<Pool> pools;
  constexpr std::size_t most_findings = 20;
  std::size_t count = 0;
  for (const Recording& one : recordings) {
    check_alike(recordings[0], one, all.read.is_uneven);
    pools.push_back(all.read.is_uneven ? with_times(one) : one.pool);
    all.tracks.insert(all.tracks.end(), one.tracks.begin(), one.tracks.end());
    all.files.push_back(one.files[0]);
    all.read.samples += one.read.samples;
    all.read.missing += one.read.missing;
    all.read.gaps += one.read.gaps;
    for (const Finding& finding : one.read.findings) {
      // No limit may hide the first doubt.
      const bool is_first_doubt = finding.may_move_A && !all.read.has_doubt();
      if (++count > most_findings && !is_first_doubt) continue;
      all.read.findings.push_back(finding);
      all.read.findings.back().text = Message("{}: {}", one.read.file, finding.text);
    }
  }
  doubt_units(recordings, all);
  if (count > most_findings)
    warn(all.read.findings, "more_findings", "There are {} more warnings. A file alone shows all of its own.",
         count - most_findings);
  if (all.tracks.size() > most_tracks)
    throw InputError(
        fmt::format("The files have over {} tracks, which is the limit. Use fewer.", most_tracks));
  all.pool = joined(std::move(pools));
  if (all.pool.times) all.dt = set_times(all.pool, *all.pool.times);
  return all;
}

void take_stated_spacing(const StatedSpacing& stated, Recording& recording, Findings& findings) {
  recording.dt = stated.dt;
  recording.dt_source = Message("the file's {}", in_quotes(stated.key));
  recording.time_unit = stated.unit;
  if (stated.may_be_time_step) {
    warn(findings, "stated_time_step",
         "The file's {} is taken as the time between samples. If it is a simulation's step, and not every "
         "step was written, give <dt>.",
         in_quotes(stated.key));
  }
}

std::vector<double> periods_asked(const Request& request, std::size_t coordinates) {
  if (request.period || request.box.size() == 1)
    return std::vector(coordinates, request.period ? *request.period : request.box[0]);
  if (!request.box.empty() && request.box.size() != coordinates)
    throw InputError(
        Message("<box> gives {} lengths for {} coordinate(s). Give one for each, or one for all.",
                request.box.size(), coordinates));
  return request.box;
}

}  // namespace monorun
