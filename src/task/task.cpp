#include "task/task.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <stdexcept>

namespace monorun {

std::optional<double> FixedSetting::number() const {
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return static_cast<double>(*whole);
  const auto* real = std::get_if<double>(&value);
  return real == nullptr ? std::nullopt : std::optional(*real);
}

void Plan::set(std::size_t point, Point planned) {
  if (planned.size() != values.columns())
    throw std::logic_error("The task's plan() does not match its schema");
  std::ranges::copy(planned, values[point].begin());
  is_made[point] = 1;
}

std::string Task::study_file_sections() const {
  FixedSettings lines;
  for (const Axis& axis : schema().axes) {
    if (!axis.values.empty()) lines.push_back({axis.key, axis.spell_all()});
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
    if (key.substr(0, key.find('.')) != section || !setting.is_stored) continue;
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
