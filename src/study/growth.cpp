#include "study/growth.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <map>

#include "base/errors.hpp"

namespace monorun {
namespace {

// Bits compare equal where NaN would not.
using Identity = std::array<std::uint64_t, parameter_names.size()>;

Identity identity(const Parameters& point) { return std::bit_cast<Identity>(point.values()); }

// For each of `points`, its place among `others`.
std::vector<std::optional<PathIndex>> places_among(const std::vector<Parameters>& points,
                                                   const std::vector<Parameters>& others) {
  std::map<Identity, PathIndex> places;
  for (const Parameters& other : others) places.emplace(identity(other), places.size());
  std::vector<std::optional<PathIndex>> result;
  for (const Parameters& point : points) {
    const auto found = places.find(identity(point));
    result.push_back(found == places.end() ? std::nullopt : std::optional(found->second));
  }
  return result;
}

// The first key at which the point leaves the grid.
std::string describe_dropped(const Parameters& dropped, const std::vector<Parameters>& points) {
  const Identity wanted = identity(dropped);
  std::size_t key = 0;
  for (const Parameters& point : points) {
    key = std::max(
        key, static_cast<std::size_t>(std::ranges::mismatch(wanted, identity(point)).in1 - wanted.begin()));
  }
  return fmt::format("grid.{0} leaves out the stored results for {0} = {1}", parameter_names.at(key),
                     dropped.values().at(key));
}

}  // namespace

void check_extends(const Study& study, const Layout& layout, const StudyFile& stored,
                   const std::filesystem::path& directory) {
  const auto refuse = [&](const std::string& change) {
    throw InputError(
        fmt::format("{} holds a study already, and {}. Change that back, choose another --out, or add "
                    "--overwrite to replace the results.",
                    directory.string(), change));
  };
  for (const auto& [key, value] : fixed_settings(study)) {
    auto before = stored.attribute(key.substr(key.find('.') + 1));
    if (key == "analysis.scale" && stored.is_of_first_format()) before = "finest";  // the only one it knew
    if (before != value)
      refuse(fmt::format("{} = {} differs from its {}", key, hdf5::to_text(value),
                         before ? hdf5::to_text(*before) : "value"));
  }
  const Layout& old = stored.layout();
  if (layout.replicates < old.replicates)
    refuse(fmt::format("study.replicates = {} is below its {}", layout.replicates, old.replicates));
  if (layout.stored_replicates < old.stored_replicates) {
    refuse(fmt::format("output.paths = {} would drop some of its {} stored paths a point",
                       layout.stored_replicates, old.stored_replicates));
  }
  if (same_shape(layout, old)) return;
  const auto places = places_among(old.points, layout.points);
  for (std::size_t point = 0; point < places.size(); ++point) {
    if (!places[point]) refuse(describe_dropped(old.points[point], layout.points));
  }
}

bool same_shape(const Layout& a, const Layout& b) {
  return a.replicates == b.replicates && a.stored_replicates == b.stored_replicates &&
         std::ranges::equal(a.points, b.points, {}, identity, identity);
}

Inheritance::Inheritance(const StudyFile& earlier, const Layout& layout)
    : earlier_(earlier),
      layout_(layout),
      done_(earlier.read_done()),
      earlier_point_(places_among(layout.points, earlier.layout().points)) {}

std::optional<PathIndex> Inheritance::earlier_index(PathIndex path) const {
  const Layout& old = earlier_.layout();
  const auto point = earlier_point_[path / layout_.replicates];
  const std::size_t replicate = path % layout_.replicates;
  if (!point || replicate >= old.replicates) return std::nullopt;
  const auto index = static_cast<PathIndex>(*point * old.replicates + replicate);
  // A path whose samples are now wanted has to be simulated again.
  if (done_[index] == 0 || old.is_stored(index) != layout_.is_stored(path)) return std::nullopt;
  return index;
}

void Inheritance::copy(Paths paths, const StudyFile& to) const {
  std::vector<PathIndex> sources;
  std::vector<PathIndex> targets;
  for (const PathIndex path : paths) {
    const auto source = earlier_index(path);
    if (!source) continue;
    sources.push_back(*source);
    targets.push_back(path);
    if (!layout_.is_stored(path)) continue;
    earlier_.for_each_piece(*source,
                            [&](std::size_t component, std::size_t first, std::span<const double> values) {
                              to.write_samples(path, component, first, values);
                            });
  }
  to.write_results(targets, earlier_.read_results(sources));
  to.write_checksums(targets, earlier_.read_checksums(sources));
  to.write_done(targets, true);
}

}  // namespace monorun
