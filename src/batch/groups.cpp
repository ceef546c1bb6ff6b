#include "batch/groups.hpp"

#include <algorithm>
#include <filesystem>
#include <map>
#include <numeric>

#include "base/values.hpp"
#include "input/bytes/encoding.hpp"

namespace monorun {
namespace {

bool is_taken(const std::string& name, const Schema& schema) {
  static const auto columns = split(
      "file point done checksum study is_outlier files failed averaged ok marginal no_scale partial", ' ');
  const auto is_its_name = [&](const Field& field) {
    return field.name == name || name == field.name + "_mean" || name == field.name + "_sd" ||
           name == field.name + "_se" || std::ranges::count(field.dimensions, name, &Dimension::name) > 0;
  };
  return std::ranges::count(columns, name) + std::ranges::count(schema.axes, name, &Axis::name) > 0 ||
         std::ranges::any_of(schema.fields, is_its_name);
}

}  // namespace

std::vector<const Label*> groups_among(std::span<const Label> labels) {
  std::vector<const Label*> groups;
  for (const Label& label : labels) {
    if (label.role == Label::Role::group) groups.push_back(&label);
  }
  return groups;
}

std::vector<std::uint32_t> group_numbers(std::span<const Label* const> labels, std::size_t files) {
  std::vector<std::uint32_t> numbers(files);
  for (const Label* label : labels) {
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> finer;
    for (std::size_t file = 0; file < files; ++file) finer[{numbers[file], label->of_point[file]}] = 0;
    for (std::uint32_t next = 0; auto& [both, number] : finer) number = next++;
    for (std::size_t file = 0; file < files; ++file)
      numbers[file] = finer[{numbers[file], label->of_point[file]}];
  }
  return numbers;
}

std::size_t count_groups(std::span<const Label> labels) {
  return std::ranges::max(group_numbers(groups_among(labels), labels[0].of_point.size())) + 1;
}

Label file_label(std::vector<std::string> files) {
  Label label{{"file", "The file's path, as it was named"}, Label::Role::name, std::move(files)};
  for (std::string& name : label.values) name = to_utf8(name);
  label.of_point.resize(label.values.size());
  std::iota(label.of_point.begin(), label.of_point.end(), 0);
  return label;
}

Label group_label(const std::string& name, std::vector<std::string> text_of_file) {
  return label_of({name, "A part of the file's path, which tells its group"}, Label::Role::group,
                  std::move(text_of_file));
}

Grouper::Grouper(const std::optional<std::string>& pattern, const Schema& schema) {
  if (!pattern) return;
  text_ = std::filesystem::path(*pattern).lexically_normal();
  while (text_.starts_with("../")) text_.erase(0, 3);
  if (text_.ends_with('/')) text_ += '*';
  // Only a folder's own name holds the pattern in place on a path that is longer at both ends.
  starts_with_folder_ = text_.find('/') < text_.find_first_of(wildcards);
  naming(Message("<group>"), [&] {
    pattern_.emplace(text_, starts_with_folder_ ? PathPattern::Fit::end_or_folders : PathPattern::Fit::end);
    if (pattern_->names().empty() && text_ != "*")
      throw InputError(
          "the pattern names nothing. Put a name in braces, as in 'data/{condition}/*', or give '*' for one "
          "group.");
    for (const std::string& name : pattern_->names()) {
      if (is_taken(name, schema))
        throw InputError(fmt::format(
            "the results have a {0} of their own. Choose another name, such as {{{0}_set}}.", name));
    }
  });
}

std::vector<std::string> Grouper::values_of(const std::string& file) const {
  namespace fs = std::filesystem;
  if (!pattern_) return {fs::path(file).has_parent_path() ? fs::path(file).parent_path() : "."};
  auto values = pattern_->match(file);
  if (!values && starts_with_folder_) values = pattern_->match(fs::absolute(file).lexically_normal());
  return values.value_or(std::vector<std::string>(pattern_->names().size()));
}

std::vector<Label> Grouper::labels_of(std::vector<std::string> files) const {
  const std::vector<std::string> names = pattern_ ? pattern_->names() : std::vector<std::string>{"folder"};
  std::vector texts(names.size(), std::vector<std::string>(files.size()));
  for (std::size_t file = 0; file < files.size(); ++file) {
    const std::vector<std::string> values = values_of(files[file]);
    for (std::size_t i = 0; i < names.size(); ++i) texts[i][file] = to_utf8(values[i]);
  }
  std::vector<Label> labels;
  labels.push_back(file_label(std::move(files)));
  for (std::size_t i = 0; i < names.size(); ++i) labels.push_back(group_label(names[i], std::move(texts[i])));
  if (labels.size() > 1 && labels[1].values == std::vector<std::string>{""}) {
    throw InputError(Message("<group>: no file fits {}. Write the pattern as the paths are, such as {}.",
                             in_quotes(text_), printable(labels[0].values[0])));
  }
  if (!pattern_ && labels[1].values.size() == 1) labels.pop_back();
  if (count_groups(labels) > most_groups) {
    throw InputError(
        Message("There are over {} groups, which is the limit. Give a <group> with fewer names, or "
                "<group='*'> for one group.",
                most_groups));
  }
  return labels;
}

}  // namespace monorun
