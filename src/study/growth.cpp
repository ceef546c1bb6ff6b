#include "study/growth.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace monorun {
namespace {

// Bits compare equal where NaN would not.
std::uint64_t bits_of(double value) { return std::bit_cast<std::uint64_t>(value); }

// The first key at which the point leaves the grid.
std::string describe_dropped(const StudyFile& stored, std::size_t point, const Layout& layout) {
  const Point dropped = stored.layout().points[point];
  std::size_t key = 0;
  for (std::size_t i = 0; i < layout.points.size(); ++i) {
    const auto differing = std::ranges::mismatch(dropped, layout.points[i], {}, bits_of, bits_of).in1;
    key = std::max(key, static_cast<std::size_t>(differing - dropped.begin()));
  }
  const std::string& name = layout.schema->axes.at(key).key;
  return fmt::format("{} leaves out the stored results for {} = {}", name, name.substr(name.find('.') + 1),
                     stored.spell(point, key));
}

// The first line that only one of the two has. Both are sorted.
std::string describe_changed_line(const FixedSetting& setting, const std::string& before) {
  const std::string now = hdf5::to_text(setting.value);
  const auto lines = split(now, '\n');
  const auto old_lines = split(before, '\n');
  const auto [line, old] = std::ranges::mismatch(lines, old_lines);
  if (line == lines.end() || old == old_lines.end())
    return fmt::format("its [{}] {} the line `{}`", split(setting.key, '.')[0],
                       line == lines.end() ? "has" : "lacks", line == lines.end() ? *old : *line);
  return fmt::format("`{}` differs from its `{}`", *line, *old);
}

// Empty if the settings are the same.
std::string describe_change(const Study& study, const Attributes& stored) {
  if (stored.contains("length_unit") == study.task->schema().unit_kinds.empty())
    return stored.contains("length_unit") ? "its values have units, where these have none"
                                          : "its values have no units, where these have";
  for (const FixedSetting& setting : fixed_settings(study)) {
    const auto found = stored.find(setting.name());
    const std::optional<Attribute> before = found != stored.end() ? found->second : setting.if_absent;
    if (before == setting.value) continue;
    if (setting.is_lines && before) return describe_changed_line(setting, hdf5::to_text(*before));
    const auto spell = [&](const Attribute& value) {
      const auto kind = study.kind->unit_kinds.find(setting.key);
      if (kind == study.kind->unit_kinds.end() || !stored.contains("length_unit"))
        return hdf5::to_text(value);
      return with_kept_units(hdf5::to_text(value), kind->second);
    };
    return fmt::format("{} = {} differs from its {}", setting.key, spell(setting.value),
                       before ? spell(*before) : "value");
  }
  return "";
}

// A setting that was an axis, and is none now. Empty if there is none.
std::string describe_lost_axis(const Study& study, const std::vector<std::string>& stored) {
  const std::vector<Axis>& axes = study.task->schema().axes;
  for (const FixedSetting& setting : study.task->fixed_settings()) {
    const auto is_lost = [&](const std::string& name) {
      return (name == setting.key || name == setting.name()) &&
             std::ranges::count(axes, name, &Axis::name) == 0;
    };
    if (std::ranges::any_of(stored, is_lost))
      return fmt::format("{} = {} is one value, where that study has a list or a formula", setting.key,
                         hdf5::to_text(setting.value));
  }
  return "";
}

// Why a scattered design no longer holds the stored points. Empty if that is plain from a dropped point.
std::string describe_other_design(const Study& study, const Attributes& stored) {
  const auto found = stored.find("design");
  const std::string before = found == stored.end() ? "" : hdf5::to_text(found->second);
  const std::string now = hdf5::to_text(design_attributes(study)["design"]);
  const auto lines = split(now, '\n');
  const auto old_lines = split(before, '\n');
  const auto [line, old] = std::ranges::mismatch(lines, old_lines);
  if (before.find("\npoints = ") == std::string::npos || line == lines.end() || old == old_lines.end() ||
      !now.starts_with('['))
    return "";
  const bool is_latin = study.design->method == DesignMethod::lhs && line->starts_with("points");
  return fmt::format("`{}` leaves out points of its `{}`{}", *line, *old,
                     is_latin ? ", as a Latin hypercube can't grow like a Sobol design" : "");
}

Points without_shared_axes(const Layout& layout) {
  const std::vector<Axis>& axes = layout.schema->axes;
  Points points(layout.points.size(), axes.size() - std::ranges::count(axes, true, &Axis::shares_work));
  for (std::size_t point = 0; point < points.size(); ++point) {
    for (std::size_t i = 0, column = 0; i < axes.size(); ++i) {
      if (!axes[i].shares_work) points[point][column++] = layout.points[point][i];
    }
  }
  return points;
}

}  // namespace

std::vector<PathIndex> families_among(const Layout& layout, const Layout& other) {
  std::vector<PathIndex> families(layout.points.size());
  std::iota(families.begin(), families.end(), 0);
  if (!layout.schema->shares_work() && !other.schema->shares_work()) return families;
  std::ranges::transform(places_among(without_shared_axes(layout), without_shared_axes(other)),
                         families.begin(), [](const auto& place) { return place.value(); });
  return families;
}

void keep_room(const Layout& stored, Layout& layout) {
  if (layout.room.empty()) return;
  std::vector<std::uint32_t> room;
  for (const auto place : places_among(layout.points, stored.points))
    room.push_back(place ? static_cast<std::uint32_t>(stored.room_at(*place)) : 0);
  layout.make_room(room);
  if (static_cast<double>(layout.paths()) <= most_paths) return;
  throw InputError(
      fmt::format("The study would have {} points with up to {} replicates, and the limit is {:.0f} for "
                  "their product. Run the new points with another --out.",
                  layout.points.size(), layout.replicates, most_paths));
}

void refuse_change(const std::filesystem::path& directory, const std::string& change, std::string_view mend) {
  throw InputError(
      fmt::format("{} holds a study already, and {}. {}, choose another --out, or add "
                  "--overwrite to replace the results.",
                  directory.string(), change, mend));
}

StudyFile open_to_extend(const Study& study, const Layout& layout, const std::filesystem::path& directory) {
  const auto refuse = [&](const std::string& change) { refuse_change(directory, change); };
  const Attributes attributes = read_study_attributes(study_path(directory));
  for (const std::string& change : {describe_lost_axis(study, read_study_axes(study_path(directory))),
                                    describe_change(study, attributes)}) {
    if (!change.empty()) refuse(change);
  }
  StudyFile stored = StudyFile::open(study_path(directory), hdf5::Access::read, *layout.schema);
  const Layout& old = stored.layout();
  if (!study.until && layout.replicates < old.replicates)
    refuse(fmt::format("study.replicates = {} is below its {}{}", layout.replicates, old.replicates,
                       old.room.empty() ? "" : ", which its [until] gave it"));
  if (layout.stored_replicates < old.stored_replicates) {
    refuse(fmt::format("{} = {} would drop some of its {} stored {}s a point",
                       study.replicates < old.stored_replicates ? "study.replicates" : "output.paths",
                       layout.stored_replicates, old.stored_replicates, layout.schema->row_name));
  }
  if (layout.schema->is_list || same_shape(layout, old)) return stored;
  const auto places = places_among(old.points, layout.points);
  for (std::size_t point = 0; point < places.size(); ++point) {
    if (places[point]) continue;
    const std::string other_design = describe_other_design(study, attributes);
    if (!other_design.empty()) refuse(other_design);
    refuse_change(directory, describe_dropped(stored, point, layout),
                  "Extend it by listing the old values too");
  }
  return stored;
}

bool same_shape(const Layout& a, const Layout& b) {
  return a.replicates == b.replicates && a.stored_replicates == b.stored_replicates && a.room == b.room &&
         same_values(a.points.values(), b.points.values());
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
  // A path whose samples are now wanted has to be computed again.
  if (done_[index] == 0 || old.is_stored(index) != layout_.is_stored(path)) return std::nullopt;
  return index;
}

void Inheritance::copy(Paths paths, const StudyFile& to, const KeepGoing& keep_going) const {
  std::vector<PathIndex> sources;
  std::vector<PathIndex> targets;
  for (const PathIndex path : paths) {
    const auto source = earlier_index(path);
    if (!source) continue;
    sources.push_back(*source);
    targets.push_back(path);
    if (!layout_.is_stored(path)) continue;
    if (!keep_going()) return;
    earlier_.for_each_piece(*source,
                            [&](std::size_t channel, std::size_t first, std::span<const double> values) {
                              to.write_samples(path, channel, first, values);
                            });
    to.pad_samples(path);
  }
  to.write_results(targets, earlier_.read_results(sources));
  to.write_checksums(targets, earlier_.read_checksums(sources));
  to.write_done(targets, true);
}

}  // namespace monorun
