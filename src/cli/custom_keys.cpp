#include "cli/custom_keys.hpp"

#include <algorithm>
#include <set>

#include "base/values.hpp"

namespace monorun {
namespace {

using equations::Line;

constexpr Range any_value{-1e300, 1e300};

std::vector<Line> lines_of(const Settings& settings, const std::string& section) {
  std::vector<Line> lines;
  for (const auto& [key, value, place] : settings) {
    if (!lower_case(key).starts_with(section)) continue;
    const std::string name = key.substr(section.size());
    lines.push_back(
        {section == "model." ? equations::model_key(name) : name, std::string(trim(value)), place});
  }
  return lines;
}

// A key that is given twice in one place stays twice, and is refused later.
std::vector<Line> merged(const Settings& file, const Settings& overrides, const std::string& section) {
  std::vector<Line> lines = lines_of(file, section);
  std::set<std::string> replaced;
  for (const Line& line : lines_of(overrides, section)) {
    const auto found = std::ranges::find(lines, line.key, &Line::key);
    if (replaced.insert(line.key).second && found != lines.end()) {
      *found = line;
    } else {
      lines.push_back(line);
    }
  }
  return lines;
}

}  // namespace

bool is_own_key(std::string_view key) {
  const std::string lower = lower_case(key);
  return lower.starts_with("model.") || lower.starts_with("grid.");
}

CustomChoices read_custom_keys(const Settings& file, const Settings& overrides) {
  CustomChoices choices;
  choices.model = merged(file, overrides, "model.");
  choices.grid = merged(file, overrides, "grid.");
  for (const Line& line : choices.grid) {
    if (choices.axes.size() == equations::most_parameters) break;  // the model refuses the rest
    try {
      choices.axes.push_back(parse_list(line.value, any_value));
    } catch (const InputError& error) {
      const bool is_formula = line.value.find_first_of("*/^") != std::string::npos;
      equations::refuse(line, 0,
                        fmt::format("{}{}", error.what(),
                                    is_formula ? " A formula belongs under [model], as let.NAME." : ""));
    }
  }
  return choices;
}

}  // namespace monorun
