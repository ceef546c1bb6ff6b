#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "store/described_file.hpp"
#include "task/schema.hpp"

namespace monorun {

// Paths are numbered in grid order: point * replicates + replicate.
using PathIndex = std::uint32_t;

// The shape of a study.h5.
struct Layout {
  const Schema* schema = nullptr;
  Points points;
  std::size_t replicates = 0;
  std::size_t stored_replicates = 0;

  [[nodiscard]] std::size_t paths() const { return points.size() * replicates; }
  [[nodiscard]] std::size_t values_a_channel() const { return schema->samples + 1; }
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

// Writes the file's whole structure and its parameters. Nothing else in it is defined yet.
void create_study_file(const std::filesystem::path& path, const Layout& layout,
                       const std::vector<ByPoint>& records, Attributes attributes);

// Throws InputError for a newer format, and hdf5::Error for a file that is no study.
void check_version(const hdf5::Handle& file, const std::filesystem::path& path);
// Throws hdf5::Error for a file that is not a whole study of this schema.
Layout read_layout(const hdf5::Handle& file, const std::filesystem::path& path, const Schema& schema);
// A text gives its `code_of`.
std::vector<double> read_by_point(const hdf5::Handle& file, std::string_view name, std::size_t points);
Points read_columns(const hdf5::Handle& file, const std::vector<std::string_view>& names, std::size_t count);

}  // namespace monorun
