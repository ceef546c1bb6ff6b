#pragma once

#include "study/plan.hpp"
#include "study/study.hpp"

namespace monorun {

// The finished parts of long rows, as files beside study.h5 until their row is stored. They only save work: a
// part that is lost or damaged is made again. It refers to its arguments.
class SavedParts {
 public:
  SavedParts(const std::filesystem::path& directory, const Study& study, const Layout& layout,
             const Plan& plan);

  [[nodiscard]] std::optional<std::string> read(const Row& row, std::size_t part) const;

  // The first of these rows, as many as give each rank a good number of parts. All, if none needs any.
  [[nodiscard]] Paths first_wave(Paths paths, std::size_t ranks) const;
  // All ranks make the missing parts of the rows that need them. False if they had to stop. So many
  // rows are left to compute, these among them.
  [[nodiscard]] bool make(const World& world, Paths paths, std::size_t rows_left,
                          const StopCondition& stop) const;
  void remove(Paths paths) const;
  void remove_all() const;

 private:
  struct Part {
    PathIndex path;
    std::uint32_t number;
  };

  [[nodiscard]] Row row_of(PathIndex path) const;
  [[nodiscard]] std::size_t parts_to_save(PathIndex path) const;
  [[nodiscard]] std::filesystem::path folder_of(const Row& row) const;
  void save(const Row& row, std::size_t part, const std::string& bytes) const;

  std::filesystem::path directory_;
  const Task& task_;
  const Layout& layout_;
  const Plan& plan_;
  std::string settings_;
};

}  // namespace monorun
