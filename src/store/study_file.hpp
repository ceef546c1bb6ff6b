#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <vector>

#include "hdf5/file.hpp"
#include "store/history.hpp"
#include "store/layout.hpp"

namespace monorun {

using Paths = std::span<const PathIndex>;

// Visits the paths, at most `size` at a time.
template <class Visit>
void in_blocks(Paths paths, std::size_t size, Visit visit) {
  for (std::size_t first = 0; first < paths.size(); first += size)
    visit(paths.subspan(first, std::min(size, paths.size() - first)));
}

// Reads and writes the rows of an existing study.h5. No call changes the file's structure, so each rank works
// on its own, and a killed run leaves a file that opens. Row i of a Results belongs to paths[i].
class StudyFile {
 public:
  // Throws InputError if the file can't be reached, is damaged, or is of a newer format.
  static StudyFile open(const std::filesystem::path& path, hdf5::Access access, const Schema& schema);
  // Through MPI-IO, on all ranks, after one of them has opened it alone.
  static StudyFile open_together(const std::filesystem::path& path, const hdf5::Hints& hints,
                                 const Schema& schema);
  void close();

  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const Schema& schema() const { return *layout_.schema; }
  [[nodiscard]] std::vector<double> read_by_point(std::string_view name) const {
    return monorun::read_by_point(file_, name, layout_.points.size());
  }

  [[nodiscard]] Points read_by_point(const std::vector<Named>& columns) const {
    return read_columns(file_, names_in(columns), layout_.points.size());
  }
  [[nodiscard]] std::vector<std::string> read_label(const std::string& name) const;
  void write_by_point(std::string_view name, std::span<const double> values) const;
  [[nodiscard]] std::optional<std::string> history() const { return read_history(file_); }
  void set_history(const std::string& history) const { write_history(file_, history); }
  // The value of an axis as the file has it, which the schema may no longer know.
  [[nodiscard]] std::string spell(std::size_t point, std::size_t axis) const;

  // It has no room for some of today's results.
  [[nodiscard]] bool is_of_earlier_format() const { return fields_.size() < schema().fields.size(); }
  // The finished paths that an earlier version of the task made.
  [[nodiscard]] std::vector<PathIndex> outdated_paths() const;

  [[nodiscard]] std::vector<std::uint8_t> read_done() const;
  void write_done(Paths paths, bool done) const;

  using Part = Results::Part;
  [[nodiscard]] Results read_results(Paths paths, Part part = Part::all) const;
  // One result that is a single number, of a point's first replicates.
  [[nodiscard]] std::vector<double> read_replicates(std::size_t field, std::size_t point,
                                                    std::size_t count) const;
  void write_results(Paths paths, const Results& results) const;
  [[nodiscard]] std::vector<std::uint64_t> read_checksums(Paths paths) const;
  void write_checksums(Paths paths, std::span<const std::uint64_t> checksums) const;

  void read_samples(PathIndex path, std::size_t channel, std::size_t first, std::span<double> values) const;
  void write_samples(PathIndex path, std::size_t channel, std::size_t first,
                     std::span<const double> values) const;

  // Makes the paths unfinished: results become NaN, and so do the first samples.
  void blank(Paths paths) const;
  void blank_starts(Paths paths) const;
  void blank_samples(PathIndex path, std::size_t end, std::size_t first = 0) const;
  void pad_samples(PathIndex path) const {
    blank_samples(path, layout_.values_a_channel(), layout_.values_of(path));
  }

  // Calls visit(channel, first, values) for all samples of a stored path, in pieces of bounded size.
  template <class Visit>
  void for_each_piece(PathIndex path, Visit visit) const {
    const std::size_t count = layout_.values_of(path);
    std::vector<double> piece(std::min(count, piece_size));
    for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
      for (std::size_t first = 0; first < count; first += piece.size()) {
        const std::span values = std::span(piece).first(std::min(piece.size(), count - first));
        read_samples(path, channel, first, values);
        visit(channel, first, values);
      }
    }
  }

 private:
  static constexpr std::size_t piece_size = 1U << 20U;

  StudyFile(hdf5::Handle file, const std::filesystem::path& path, const Schema& schema);
  void read_padded(std::size_t field, Paths paths, Results& results) const;
  [[nodiscard]] hdf5::Box samples_box(PathIndex path, std::size_t first, std::size_t count) const;

  hdf5::Handle file_;
  Layout layout_;
  std::vector<hdf5::Dataset> marks_;  // done, checksum
  std::vector<hdf5::Dataset> fields_;
  std::vector<hdf5::Dataset> channels_;
};

// What a study says of itself, for which no schema is needed. Throws as StudyFile::open does.
Attributes read_study_attributes(const std::filesystem::path& path);

std::vector<std::string> read_study_axes(const std::filesystem::path& path);

inline std::filesystem::path study_path(const std::filesystem::path& directory) {
  return directory / "study.h5";
}

// Users name a study by its directory, or by the file in it.
inline std::filesystem::path study_directory(const std::filesystem::path& named) {
  if (named.filename() != "study.h5") return named;
  return named.has_parent_path() ? named.parent_path() : ".";
}

}  // namespace monorun
