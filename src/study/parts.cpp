#include "study/parts.hpp"

#include <fcntl.h>
#include <fmt/ranges.h>

#include <fstream>
#include <sstream>

#include "base/files.hpp"
#include "store/checksum.hpp"
#include "study/progress.hpp"
#include "study/work_share.hpp"

namespace monorun {
namespace {

namespace fs = std::filesystem;

// At the end of a wave, ranks wait half a part on average.
constexpr std::size_t parts_a_rank = 64;

std::string checksum_of_bytes(std::string_view bytes) {
  std::vector<double> words(divide_up(bytes.size(), sizeof(double)) + 1);
  bytes.copy(static_cast<char*>(static_cast<void*>(words.data())), bytes.size());
  words.back() = static_cast<double>(bytes.size());
  Checksum checksum;
  checksum.add(words);
  return fmt::format("{:016x}", checksum.value());
}

}  // namespace

SavedParts::SavedParts(const fs::path& directory, const Study& study, const Layout& layout, const Plan& plan)
    : directory_(directory / ".parts"), task_(*study.task), layout_(layout), plan_(plan) {
  for (const FixedSetting& setting : fixed_settings(study)) settings_ += hdf5::to_text(setting.value) + "\n";
  for (const Axis& axis : layout.schema->axes) settings_ += axis.key + "\n";
}

Row SavedParts::row_of(PathIndex path) const {
  const std::size_t point = path / layout_.replicates;
  return {point, layout_.points[point], plan_.values[point],
          static_cast<std::uint32_t>(path % layout_.replicates), layout_.is_stored(path)};
}

std::size_t SavedParts::parts_to_save(PathIndex path) const {
  const std::size_t parts = task_.parts(layout_.point_of(path), plan_.values[path / layout_.replicates]);
  return parts > 1 ? parts : 0;
}

// Named after all that the row depends on, so no other study can take its parts.
fs::path SavedParts::folder_of(const Row& row) const {
  return directory_ / checksum_of_bytes(fmt::format("{}{}\n{}\n{} {}", settings_, row.point, row.planned,
                                                    row.replicate, row.keeps_samples));
}

std::optional<std::string> SavedParts::read(const Row& row, std::size_t part) const {
  std::ostringstream text;
  text << std::ifstream(folder_of(row) / std::to_string(part), std::ios::binary).rdbuf();
  const std::string whole = std::move(text).str();
  std::string bytes = whole.substr(std::min<std::size_t>(whole.size(), 16));
  if (!whole.starts_with(checksum_of_bytes(bytes))) return std::nullopt;
  return bytes;
}

void SavedParts::save(const Row& row, std::size_t part, const std::string& bytes) const {
  Descriptor(folder_of(row) / std::to_string(part), O_WRONLY | O_CREAT | O_TRUNC)
      .write(checksum_of_bytes(bytes) + bytes);
}

Paths SavedParts::first_wave(Paths paths, std::size_t ranks) const {
  std::size_t count = 0;
  for (std::size_t parts = 0; count < paths.size() && parts < parts_a_rank * ranks; ++count)
    parts += parts_to_save(paths[count]);
  return paths.first(count);
}

bool SavedParts::make(const World& world, Paths paths, std::size_t rows_left,
                      const StopCondition& stop) const {
  std::size_t total = 0;
  for (const PathIndex path : paths) total += parts_to_save(path);
  if (total == 0) return true;
  std::vector<Part> open;
  world.on_root([&] {
    for (const PathIndex path : paths) {
      if (parts_to_save(path) > 0) fs::create_directories(folder_of(row_of(path)));
      for (std::uint32_t part = 0; part < parts_to_save(path); ++part) {
        if (!read(row_of(path), part)) open.push_back({path, part});
      }
    }
  });
  world.broadcast(open);
  if (open.empty()) return true;
  WorkShare share(world, open.size(), 1, [](std::size_t) { return 1; });
  std::optional<Progress> progress;
  if (world.is_root())
    progress.emplace(
        total - open.size(), total,
        fmt::format("parts of the next {} of {} {}(s)", paths.size(), rows_left, layout_.schema->row_name));
  share.work_through(
      stop, [&] { progress->show(share.finished()); },
      [&](const std::function<void()>& attend) {
        for (Chunk chunk = share.next(); chunk.begin < chunk.end; chunk = share.next()) {
          const Row row = row_of(open[chunk.begin].path);
          const auto bytes =
              task_.make_part(row, open[chunk.begin].number, [&] { return attend(), !stop.reached(); });
          if (!bytes) return;
          save(row, open[chunk.begin].number, *bytes);
          share.count_finished();
        }
      });
  return !World::any(stop.reached());
}

void SavedParts::remove(Paths paths) const {
  std::error_code ignored;
  for (const PathIndex path : paths) {
    if (parts_to_save(path) > 0) fs::remove_all(folder_of(row_of(path)), ignored);
  }
}

void SavedParts::remove_all() const {
  std::error_code ignored;
  fs::remove_all(directory_, ignored);
}

}  // namespace monorun
