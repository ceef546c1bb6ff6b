#include "study/directory.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <cstring>
#include <memory>
#include <numeric>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "study/growth.hpp"
#include "study/table_rows.hpp"

namespace monorun {
namespace {

namespace fs = std::filesystem;

Description description_of(const Study& study, const Layout& layout, const FileContents& contents) {
  Description description{layout.schema->format_version, records_of(*study.task, layout, contents.plan),
                          design_attributes(study), contents.history, study.task->labels()};
  if (!description.attributes.empty())
    description.format_version = std::max(description.format_version, format_of_designs);
  description.attributes["configuration"] = configuration_of(study);
  for (const FixedSetting& setting : fixed_settings(study)) {
    if (setting.is_stored) description.attributes[setting.name()] = setting.value;
  }
  if (contents.standing != nullptr)
    std::ranges::copy(contents.standing->records(*layout.schema), std::back_inserter(description.records));
  return description;
}

bool has_same_design(const Study& study, Attributes stored) {
  Attributes own = design_attributes(study);
  return own["design"] == stored["design"] && own["until"] == stored["until"];
}

std::string_view advice_on_space(const Layout& layout) {
  return layout.schema->channels.empty() ? "Free some space, or choose another --out."
                                         : "Free some space, lower output.paths, or choose another --out.";
}

// One rank lays the file out: a collective creation hangs where it fails on some ranks only.
void create_draft(const fs::path& draft, const Study& study, const Layout& layout,
                  const FileContents& contents) {
  try {
    create_study_file(draft, layout, description_of(study, layout, contents));
    Descriptor(draft, O_WRONLY).reserve();
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("{}. The study needs {}. {}", error.what(),
                                 format_bytes(disk_needed(layout)), advice_on_space(layout)));
  }
}

// The values for each point have no checksum.
void check_draft(const fs::path& draft, const Study& study, const Layout& layout, const Plan& plan) {
  const StudyFile file = StudyFile::open(draft, hdf5::Access::read, *layout.schema);
  for (const auto& [named, values] : records_of(*study.task, layout, plan)) {
    if (std::memcmp(file.read_by_point(named.name).data(), values.data(), values.size() * sizeof(double)) !=
        0) {
      throw std::runtime_error(
          fmt::format("The file system lost a write to {}. No result is harmed. Run the same command again.",
                      draft.string()));
    }
  }
}

// Visits this rank's share of the paths, a bounded number at a time.
void for_own_share(const World& world, const Layout& layout, const KeepGoing& keep_going,
                   const std::function<void(Paths)>& visit) {
  const std::size_t count = layout.paths_with_room();
  const std::size_t at_once = layout.rows_at_once();
  const std::size_t begin = count * world.rank() / world.size();
  const std::size_t end = count * (world.rank() + 1) / world.size();
  std::vector<PathIndex> paths;
  for (std::size_t point = 0, passed = 0; passed < end; passed += layout.room_at(point++)) {
    for (std::size_t i = std::max(begin, passed); i < std::min(end, passed + layout.room_at(point)); ++i) {
      paths.push_back(static_cast<PathIndex>(point * layout.replicates + i - passed));
      if (paths.size() < at_once && i + 1 < end) continue;
      if (!keep_going()) return;
      visit(std::exchange(paths, {}));
    }
  }
}

}  // namespace

Preparation inspect_directory(const fs::path& directory, const Study& study, Layout& layout, bool overwrite) {
  if (overwrite) return Preparation::create;
  if (is_absent(study_path(directory))) {
    for (const std::string_view table : table_names) {
      if (!fs::exists(directory / table)) continue;
      throw InputError(fmt::format(
          "{} exists, but no study.h5 beside it. Choose another --out, or add --overwrite to replace it.",
          (directory / table).string()));
    }
    return Preparation::create;
  }
  const StudyFile stored = open_to_extend(study, layout, directory);
  keep_room(stored.layout(), layout);
  // A new derived value changes no path, but the file is never changed in place.
  const bool fits = same_shape(layout, stored.layout()) &&
                    has_same_design(study, read_study_attributes(study_path(directory))) &&
                    same_values(study.task->derive(layout.points).values(),
                                stored.read_by_point(layout.schema->derived).values());
  return fits ? Preparation::none : Preparation::grow;
}

double disk_needed(const Layout& layout) {
  return layout.file_bytes() + 500 * static_cast<double>(layout.paths_with_room()) +
         1500 * static_cast<double>(layout.points.size());
}

void check_space(const fs::path& directory, const Layout& layout) {
  fs::path existing = fs::absolute(directory);
  while (!fs::exists(existing)) existing = existing.parent_path();
  const auto free = static_cast<double>(fs::space(existing).available);
  if (disk_needed(layout) <= free) return;
  throw InputError(fmt::format(
      "The study needs {} of disk space, and {} has {} free.{} {}", format_bytes(disk_needed(layout)),
      directory.string(), format_bytes(free),
      fs::exists(study_path(directory)) ? " The old study.h5 stays until the new one is complete." : "",
      advice_on_space(layout)));
}

bool build_study_file(const World& world, const fs::path& directory, const Study& study, const Layout& layout,
                      const FileContents& contents, Preparation preparation, const StopCondition& stop) {
  const bool grows = preparation == Preparation::grow;
  const KeepGoing keep_going = grows ? [&] { return !stop.reached(); } : stop.with_grace();
  if (World::any(!keep_going())) return false;
  const fs::path path = study_path(directory);
  std::optional<Replacement> replacement;
  world.on_root([&] {
    replacement.emplace(path);
    check_space(directory, layout);
    create_draft(replacement->draft(), study, layout, contents);
  });
  bool stopped = false;
  const KeepGoing goes_on = [&] { return !(stopped = stopped || !keep_going()); };
  with_shared_file(world, Replacement::draft_of(path), study, [&](const StudyFile& file) {
    world.together([&] {
      const bool is_blank = layout.is_ragged();
      for_own_share(world, layout, goes_on,
                    [&](Paths paths) { is_blank ? file.blank_starts(paths) : file.blank(paths); });
      if (grows) {
        const StudyFile earlier = StudyFile::open(path, hdf5::Access::read, *layout.schema);
        const Inheritance inheritance(earlier, layout);
        for_own_share(world, layout, goes_on, [&](Paths paths) { inheritance.copy(paths, file, goes_on); });
      }
      if (!stopped) Descriptor(Replacement::draft_of(path), O_WRONLY).sync();
    });
  });
  if (World::any(stopped)) return false;
  world.on_root([&] {
    check_draft(replacement->draft(), study, layout, contents.plan);
    for (const std::string_view table : table_names) fs::remove(directory / table);
    replacement->commit();
  });
  return true;
}

void with_shared_file(const World& world, const fs::path& path, const Study& study,
                      const std::function<void(const StudyFile&)>& use) {
  // A rank that can't reach the file says so here, rather than leave the others waiting in the collective
  // open.
  world.together([&] { const Descriptor reachable(path, O_RDWR); });
  std::unique_ptr<StudyFile> file;
  try {
    world.together([&] {
      file = std::make_unique<StudyFile>(StudyFile::open_together(path, study.hints, study.task->schema()));
    });
    use(*file);
    world.together([&] { file->close(); });
  } catch (const std::exception& error) {
    // Closing is collective, and may hang after a failure. The job ends by abort instead.
    static_cast<void>(file.release());  // NOLINT(bugprone-unused-return-value)
    std::string_view reason = error.what();
    if (reason.ends_with('.')) reason.remove_suffix(1);
    throw std::runtime_error(
        fmt::format("{}. Finished {}s in {} are kept: mend the cause, and run the same command again.",
                    reason, study.task->schema().row_name, path.parent_path().string()));
  }
}

}  // namespace monorun
