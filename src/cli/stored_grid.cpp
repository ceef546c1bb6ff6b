#include "cli/stored_grid.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "base/values.hpp"
#include "cli/study_text.hpp"

namespace monorun {
namespace {

// None for a range, a formula or a word.
std::vector<double> values_of(const Setting& setting) try {
  return parse_list(setting.value, {-infinity, infinity});
} catch (const InputError&) {
  return {};
}

// Whether both keys set one axis of numbers, as `sigma` and `sigma1` do.
bool is_same_axis(const Schema& schema, const std::string& key, const std::string& other) {
  return std::ranges::any_of(schema.axes, [&](const Axis& axis) {
    const auto sets_it = [&](const std::string& name) { return name == axis.key || name == axis.shared_key; };
    return !axis.is_text() && sets_it(key) && sets_it(other);
  });
}

}  // namespace

bool adopt_stored_values(std::vector<double>& values, const std::vector<double>& stored) {
  std::vector<std::pair<double, std::size_t>> sorted;
  for (std::size_t i = 0; i < values.size(); ++i) sorted.emplace_back(values[i], i);
  std::ranges::sort(sorted);
  std::vector<double> known = stored;
  std::ranges::sort(known);
  // Where an axis passes 0, its values carry the rounding of its ends.
  const double low = std::min(sorted.front().first, known.front());
  const double high = std::max(sorted.back().first, known.back());
  const double floor = low < 0 && high > 0 ? 1e-15 * std::max(-low, high) : 0;
  bool changed = false;
  for (const double old : known) {
    auto next = std::ranges::lower_bound(sorted, std::pair<double, std::size_t>(old, 0));
    if (next == sorted.end() || (next != sorted.begin() && old - (next - 1)->first < next->first - old))
      --next;
    double& value = values[next->second];
    // Sequences are rounded to 14 digits, whose last is at most 1e-13 of the value.
    if (std::abs(value - old) > 2e-13 * std::abs(old) + floor || std::ranges::binary_search(known, value))
      continue;
    value = old;
    changed = true;
  }
  return changed;
}

Study on_stored_grid(const Study& study, const Settings& before) {
  const Schema& schema = study.task->schema();
  Settings settings = parse_study_text(configuration_of(study), "the study");
  bool changed = false;
  for (Setting& setting : settings) {
    if (!is_same_axis(schema, setting.key, setting.key)) continue;
    std::vector<double> values = values_of(setting);
    std::vector<double> known;
    for (const Setting& old : before) {
      if (is_same_axis(schema, setting.key, old.key))
        std::ranges::copy(values_of(old), std::back_inserter(known));
    }
    if (values.empty() || known.empty() || !adopt_stored_values(values, known)) continue;
    setting.value = fmt::format("{}", fmt::join(values, ", "));
    changed = true;
  }
  if (!changed) return study;
  Study adopted = study;
  const Study remade = make_study({settings, {}});
  adopted.task = remade.task;
  adopted.design = remade.design;
  return adopted;
}

}  // namespace monorun
