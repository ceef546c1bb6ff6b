#pragma once

#include <optional>
#include <span>

#include "batch/path_pattern.hpp"
#include "task/label.hpp"

namespace monorun {

inline constexpr std::size_t most_groups = 10000;

// What tells the groups of a batch apart: the names in a pattern, or else the folder.
class Grouper {
 public:
  // Throws InputError, also for a name that the schema has taken.
  Grouper(const std::optional<std::string>& pattern, const Schema& schema);

  // `file`, and then the groups. A file that does not fit has empty values. Throws InputError if none fits,
  // and past the limit.
  [[nodiscard]] std::vector<Label> labels_of(std::vector<std::string> files) const;

 private:
  [[nodiscard]] std::vector<std::string> values_of(const std::string& file) const;

  std::string text_;
  bool starts_with_folder_ = false;
  std::optional<PathPattern> pattern_;
};

Label file_label(std::vector<std::string> files);
Label group_label(const std::string& name, std::vector<std::string> text_of_file);

std::vector<const Label*> groups_among(std::span<const Label> labels);
// Of each file, its place among the distinct values of these labels. The places follow their order.
std::vector<std::uint32_t> group_numbers(std::span<const Label* const> labels, std::size_t files);
// The labels start with `file`.
std::size_t count_groups(std::span<const Label> labels);

}  // namespace monorun
