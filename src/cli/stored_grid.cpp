#include "cli/stored_grid.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/values.hpp"
#include "cli/study_text.hpp"

namespace monorun {
namespace {

std::vector<double> values_of(const Setting& setting) {
  return parse_list(setting.value, {-infinity, infinity});
}

// `sigma` may grow into `sigma1` and `sigma2`.
bool is_same_axis(std::string_view key, std::string_view stored, bool is_custom) {
  return key == stored || (!is_custom && key.starts_with("grid.sigma") && stored.starts_with("grid.sigma"));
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

Study on_stored_grid(const Study& study, const std::string& stored) {
  const Settings before = parse_study_text(stored, "the stored study");
  Settings settings = parse_study_text(configuration_of(study), "the study");
  bool changed = false;
  for (Setting& setting : settings) {
    if (!setting.key.starts_with("grid.") && setting.key != "web.spacing") continue;
    std::vector<double> values = values_of(setting);
    std::vector<double> known;
    for (const Setting& old : before) {
      if (is_same_axis(setting.key, old.key, study.model->name() == "custom"))
        std::ranges::copy(values_of(old), std::back_inserter(known));
    }
    if (known.empty() || !adopt_stored_values(values, known)) continue;
    setting.value = fmt::format("{}", fmt::join(values, ", "));
    changed = true;
  }
  if (!changed) return study;
  Study adopted = study;
  adopted.model = make_study(settings, {}).model;
  return adopted;
}

}  // namespace monorun
