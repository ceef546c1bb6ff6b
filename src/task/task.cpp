#include "task/task.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <stdexcept>

namespace monorun {

void Plan::set(std::size_t point, Point planned) {
  if (planned.size() != values.columns())
    throw std::logic_error("The task's plan() does not match its schema");
  std::ranges::copy(planned, values[point].begin());
  is_made[point] = 1;
}

std::string Task::study_file_sections() const {
  FixedSettings lines;
  for (const Axis& axis : schema().axes) {
    std::vector<std::string> values;
    values.reserve(axis.values.size());
    for (const double value : axis.values) values.push_back(axis.spell(value));
    if (!values.empty()) lines.push_back({axis.key, fmt::format("{}", fmt::join(values, ", "))});
  }
  for (const FixedSetting& setting : fixed_settings()) lines.push_back(setting);
  std::set<std::string> sections;
  for (const FixedSetting& line : lines) sections.insert(line.key.substr(0, line.key.find('.')));
  std::string text;
  for (const std::string& name : sections) text += (text.empty() ? "" : "\n") + section_text(lines, name);
  return text;
}

std::string section_text(const FixedSettings& settings, std::string_view section) {
  std::string text = fmt::format("[{}]\n", section);
  for (const FixedSetting& setting : settings) {
    const std::string_view key = setting.key;
    if (key.substr(0, key.find('.')) != section) continue;
    std::visit(
        [&](const auto& value) { text += fmt::format("{} = {}\n", key.substr(section.size() + 1), value); },
        setting.value);
  }
  return text;
}

std::string list_line(std::string_view key, const std::vector<double>& values) {
  return values.empty() ? "" : fmt::format("{} = {}\n", key, fmt::join(values, ", "));
}

}  // namespace monorun
