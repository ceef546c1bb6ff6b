#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "store/described_file.hpp"
#include "task/label.hpp"

namespace monorun {

inline constexpr double most_paths = 1e7;

// Paths are numbered in grid order: point * replicates + replicate.
using PathIndex = std::uint32_t;

// The shape of a study.h5.
struct Layout {
  const Schema* schema = nullptr;
  Points points;
  std::size_t replicates = 0;
  std::size_t stored_replicates = 0;
  // Where each point gets its own number of replicates: how many the file has space for. Else empty.
  std::vector<std::uint32_t> room = {};

  [[nodiscard]] std::size_t paths() const { return points.size() * replicates; }
  [[nodiscard]] std::size_t values_a_channel() const { return schema->samples + 1; }
  // Without the padding.
  [[nodiscard]] std::size_t values_of(PathIndex path) const {
    return schema->samples_axis ? static_cast<std::size_t>(point_of(path)[*schema->samples_axis]) + 1
                                : values_a_channel();
  }
  [[nodiscard]] Point point_of(PathIndex path) const { return points[path / replicates]; }
  [[nodiscard]] std::size_t room_at(std::size_t point) const {
    return room.empty() ? replicates : room[point];
  }
  [[nodiscard]] std::size_t paths_with_room() const;
  [[nodiscard]] bool is_ragged() const { return paths_with_room() < paths(); }
  // Gives each point at least so much room.
  void make_room(std::span<const std::uint32_t> wanted);
  [[nodiscard]] bool is_stored(PathIndex path) const { return path % replicates < stored_replicates; }
  // A slight overestimate of the file's size.
  [[nodiscard]] double file_bytes() const;
  // How many paths' results to hold in memory at once.
  [[nodiscard]] std::size_t rows_at_once() const;
};

struct ByPoint {
  Named named;
  std::vector<double> values;
};

// What a new file says beside its layout.
struct Description {
  std::int64_t format_version;
  std::vector<ByPoint> records;
  Attributes attributes;
  std::string history;
  std::span<const Label> labels = {};
};

// `replicate` is a good name for a label, and the file has a dimension of that name.
inline std::string dataset_of_label(const std::string& name) {
  return name == "replicate" ? "group." + name : name;
}

// Writes the file's whole structure and its parameters. The results of a ragged layout are blank, and nothing
// else is defined yet.
void create_study_file(const std::filesystem::path& path, const Layout& layout, Description description);

// Throws InputError for a newer format, and hdf5::Error for a file that is no study.
void check_version(const hdf5::Handle& file, const std::filesystem::path& path);
// Throws hdf5::Error for a file that is not a whole study of this schema.
Layout read_layout(const hdf5::Handle& file, const std::filesystem::path& path, const Schema& schema);
std::vector<std::string> read_axis_names(const hdf5::Handle& file);
// A text gives its `code_of`.
std::vector<double> read_by_point(const hdf5::Handle& file, std::string_view name, std::size_t points);
Points read_columns(const hdf5::Handle& file, const std::vector<std::string_view>& names, std::size_t count);

}  // namespace monorun
