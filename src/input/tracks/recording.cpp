#include "input/tracks/recording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "input/bytes/encoding.hpp"

namespace monorun {
namespace {

void check_alike(const Recording& first, const Recording& other) {
  const auto refuse = [&](std::string_view what, const auto& one, const auto& another,
                          std::string_view mend) {
    throw InputError(fmt::format("{} and {} can't be pooled: {} {} and {}. {}.", first.read.file,
                                 other.read.file, what, one, another, mend));
  };
  if (other.pool.coordinates != first.pool.coordinates)
    refuse("their numbers of coordinates are", first.pool.coordinates, other.pool.coordinates,
           "Choose the same ones with --columns");
  if (std::abs(other.dt / first.dt - 1) > 1e-3)
    refuse("their spacings are", first.dt, other.dt, "Estimate them apart");
  for (const auto unit : {&Recording::unit, &Recording::time_unit}) {
    if (!(first.*unit).empty() && !(other.*unit).empty() && first.*unit != other.*unit)
      refuse("their units are", in_quotes(first.*unit), in_quotes(other.*unit), "Convert them to one");
  }
}

}  // namespace

Recording read_recording(Source source, const Request& request) {
  Recording recording =
      source.table ? read_table(*source.table, request) : read_trajectory(*source.trajectory, request);
  recording.files = {{recording.read.file, recording.tracks.size()}};
  return recording;
}

Recording joined(std::vector<Recording> recordings) {
  if (recordings.size() == 1) return std::move(recordings[0]);
  Recording all = recordings[0];
  all.read = {fmt::format("{} and {} more", all.read.file, recordings.size() - 1), all.read.format,
              all.read.columns};
  all.track_basis = fmt::format("from {} files", recordings.size());
  all.tracks.clear();
  all.files.clear();
  std::vector<Pool> pools;
  constexpr std::size_t most_notes = 20;
  std::size_t notes = 0;
  for (const Recording& one : recordings) {
    check_alike(recordings[0], one);
    pools.push_back(one.pool);
    all.tracks.insert(all.tracks.end(), one.tracks.begin(), one.tracks.end());
    all.files.push_back(one.files[0]);
    all.read.samples += one.read.samples;
    all.read.missing += one.read.missing;
    all.read.gaps += one.read.gaps;
    for (const std::string& note : one.read.notes) {
      if (++notes <= most_notes) all.read.notes.push_back(fmt::format("{}: {}", one.read.file, note));
    }
  }
  if (notes > most_notes)
    all.read.notes.push_back(
        fmt::format("There are {} more warnings. A file alone shows all of its own.", notes - most_notes));
  if (all.tracks.size() > most_tracks)
    throw InputError(
        fmt::format("The files have over {} tracks, which is the limit. Use fewer.", most_tracks));
  all.pool = joined(std::move(pools));
  return all;
}

void take_stated_spacing(const StatedSpacing& stated, Recording& recording, Notes& notes) {
  recording.dt = stated.dt;
  recording.dt_source = "the file's " + in_quotes(to_utf8(stated.key));
  recording.time_unit = stated.unit;
  if (stated.may_be_time_step) {
    notes.push_back(
        fmt::format("The file's {} is taken as the time between samples. If it is a simulation's step, and "
                    "not every step was written, give --dt.",
                    in_quotes(to_utf8(stated.key))));
  }
}

std::vector<double> periods_asked(const Request& request, std::size_t coordinates) {
  if (request.period || request.box.size() == 1)
    return std::vector(coordinates, request.period ? *request.period : request.box[0]);
  if (!request.box.empty() && request.box.size() != coordinates)
    throw InputError(
        fmt::format("--box gives {} lengths for {} coordinate(s). Give one for each, or one for all.",
                    request.box.size(), coordinates));
  return request.box;
}

}  // namespace monorun
