#pragma once

#include "base/moments.hpp"
#include "batch/common_units.hpp"
#include "batch/file_row.hpp"
#include "batch/outliers.hpp"
#include "slices/slice.hpp"

namespace monorun {

// The groups of a batch as its file is now, and what stands out in them.
class Overview {
 public:
  struct Group {
    std::size_t first_file = 0, files = 0, failed = 0;  // that are finished
    std::array<std::size_t, 3> verdicts{};
    std::vector<Moments> moments;         // of the averaged results
    std::vector<double> own_errors;       // of those, in the last file that has a value
    std::vector<std::uint32_t> measured;  // the files that have the main result
  };

  // It refers to both.
  Overview(const StudyFile& file, std::span<const Label> labels, const RowShape& shape);

  [[nodiscard]] const StudyFile& file() const { return file_; }
  [[nodiscard]] Paths done() const { return done_; }
  [[nodiscard]] bool is_partial() const { return done_.size() < main_.size(); }
  [[nodiscard]] std::uint64_t digest() const { return digest_; }
  [[nodiscard]] const CommonUnits& units() const { return units_; }
  [[nodiscard]] const Label& names() const { return labels_[0]; }
  // The groups' names, and last the unit.
  [[nodiscard]] const std::vector<const Label*>& keys() const { return keys_; }
  [[nodiscard]] const std::vector<std::size_t>& averaged() const { return averaged_; }
  [[nodiscard]] const std::vector<Group>& groups() const { return groups_; }

  // The main result in the common unit.
  [[nodiscard]] const Measured& main_of(std::size_t file) const { return main_[file]; }
  [[nodiscard]] bool is_ok(std::size_t file) const { return is_ok_[file]; }
  [[nodiscard]] bool is_outlier(std::size_t file) const { return is_outlier_[file]; }
  // The first thousand, each with its message.
  [[nodiscard]] const std::vector<std::pair<std::size_t, std::string>>& failures() const { return failures_; }

  // The headline results.
  [[nodiscard]] Slice slice() const;
  [[nodiscard]] std::vector<std::string> notes() const;

 private:
  // Files that have something in common.
  struct Tally {
    std::size_t count = 0, first = 0;
    void add(std::size_t file) { first = count++ == 0 ? file : first; }
  };

  void add(std::size_t file, Results& results, std::size_t row, Group& group);
  void compare_within(const Group& group);
  [[nodiscard]] std::string named(const Tally& tally) const;

  const StudyFile& file_;
  std::span<const Label> labels_;
  std::vector<std::string> headline_;
  CommonUnits units_;
  std::vector<const Label*> keys_;
  std::vector<PathIndex> done_;
  std::vector<std::size_t> averaged_;
  std::vector<Group> groups_;
  std::vector<Measured> main_;
  std::vector<bool> is_ok_, is_outlier_;
  std::vector<std::pair<std::size_t, std::string>> failures_;
  std::map<std::string, Tally, std::less<>> findings_;
  Tally failed_, without_scale_, marginal_, outliers_, copies_, ungrouped_;
  std::uint64_t digest_ = 0;
};

}  // namespace monorun
