#include "design/setting_formulas.hpp"

#include <algorithm>
#include <cmath>

#include "equations/formula.hpp"

namespace monorun {

std::string formula_name(const Axis& axis) { return axis.key.substr(axis.key.find('.') + 1); }

namespace {

// What a formula may name. A column is made only if it does.
struct KnownNumbers {
  KnownNumbers(const Task& task, std::span<const std::size_t> unknown, const Points& points);

  std::vector<std::string> names;
  std::vector<std::function<std::vector<double>()>> columns;
};

KnownNumbers::KnownNumbers(const Task& task, std::span<const std::size_t> unknown, const Points& points) {
  const std::vector<Axis>& axes = task.schema().axes;
  for (std::size_t i = 0; i < axes.size(); ++i) {
    if (axes[i].is_text() || std::ranges::count(unknown, i) > 0) continue;
    names.push_back(formula_name(axes[i]));
    columns.emplace_back([&points, i] { return points.column(i); });
    // A key that sets several axes stands for the first, where it has set them all.
    if (axes[i].shared_key.empty() || !axes[i].values.empty()) continue;
    names.push_back(axes[i].shared_key.substr(axes[i].shared_key.find('.') + 1));
    columns.push_back(columns.back());
  }
  for (const FixedSetting& setting : task.fixed_settings()) {
    const auto value = setting.number();
    if (!value) continue;
    names.push_back(setting.name());
    columns.emplace_back([&points, value] { return std::vector(points.size(), *value); });
  }
}

}  // namespace

void apply_formulas(const VariedKey& varied, std::size_t axis, const Task& task,
                    std::span<const std::size_t> unknown, Points& points) {
  const KnownNumbers known(task, unknown, points);
  const std::vector<std::string>& names = known.names;
  const std::vector<double> chosen = points.column(axis);
  for (std::size_t number = 0; number < varied.formulas.size(); ++number) {
    const equations::Formula formula(
        {formula_name(task.schema().axes[axis]), varied.formulas[number], varied.setting->place}, names);
    std::vector<std::vector<double>> inputs;
    for (const std::size_t used : formula.used()) inputs.push_back(known.columns[used]());
    const std::vector<double> values = formula.values(inputs, points.size());
    for (std::size_t point = 0; point < points.size(); ++point) {
      if (chosen[point] != static_cast<double>(number)) continue;
      points[point][axis] = varied.rounded(as_typed(values[point]));
      if (std::isfinite(values[point])) continue;
      std::string place;
      for (std::size_t i = 0; i < inputs.size(); ++i)
        place += fmt::format("{}{} = {}", i == 0 ? " at " : ", ", names[formula.used()[i]], inputs[i][point]);
      varied.refuse(fmt::format("the formula gives {}{}. Change it, or the values that it uses.",
                                values[point], place));
    }
  }
  varied.list({"", "", points.column(axis)});
}

}  // namespace monorun
