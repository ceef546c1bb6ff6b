#include "slices/study_points.hpp"

#include <bit>

#include "design/setting_formulas.hpp"
#include "study/rounds.hpp"
#include "study/verify.hpp"

namespace monorun {
namespace {

bool is_parameter(const Axis& axis) { return axis.key.starts_with("grid."); }

// The key that has set this axis along with another names it too.
bool is_named(const Axis& axis, const std::string& name) {
  return axis.name == name || formula_name(axis) == name || axis.key == name ||
         (axis.values.empty() && axis.shared_key == "grid." + name);
}

}  // namespace

std::string spell(const Value& value) {
  const double* number = std::get_if<double>(&value);
  return number == nullptr     ? std::get<std::string>(value)
         : std::isnan(*number) ? ""
                               : fmt::format("{:.6g}", *number);
}

StudyPoints::StudyPoints(std::string name, Study study, const std::filesystem::path& path)
    : name_(std::move(name)),
      study_(std::move(study)),
      file_(StudyFile::open(path, hdf5::Access::read, study_.task->schema())),
      done_(flagged(file_.read_done())) {}

std::size_t StudyPoints::paths_total() const {
  return study_.until ? recorded_standing(file_).count_paths() : file_.layout().paths();
}

std::vector<std::string> StudyPoints::settings() const {
  std::vector<std::string> names;
  for (const Axis& axis : file_.schema().axes) {
    if (!axis.values.empty() && !study_.design->written.contains(axis.key)) names.push_back(axis.name);
  }
  for (const FixedSetting& setting : fixed_settings(study_)) {
    if (setting.key != "study.seed") names.push_back(setting.key);
  }
  return names;
}

std::vector<std::string> StudyPoints::factors() const {
  std::vector<std::string> names;
  for (const Axis& axis : file_.schema().axes) {
    const auto written = study_.design->written.find(axis.key);
    if (written != study_.design->written.end() && written->second.empty())
      names.push_back(axis.name);  // a column of a list
  }
  for (const Factor& factor : study_.design->factors) names.push_back(factor.name);
  return names;
}

std::vector<Value> StudyPoints::values(const Expression& key) const {
  std::vector<Value> values;
  const std::vector<Axis>& axes = file_.schema().axes;
  const auto axis = std::ranges::find_if(axes, [&](const Axis& one) { return is_named(one, key.text); });
  if (axis != axes.end()) {
    for (const double value : file_.layout().points.column(static_cast<std::size_t>(axis - axes.begin())))
      values.push_back(axis->is_text() ? Value(axis->spell(value)) : Value(value));
    return values;
  }
  if (key.text == "study") return {size(), name_};
  for (const FixedSetting& setting : fixed_settings(study_)) {
    if (setting.key != key.text && setting.name() != key.text) continue;
    const auto number = setting.number();
    return {size(), number ? Value(*number) : Value(hdf5::to_text(setting.value))};
  }
  for (const Field& field : file_.schema().fields) {
    if (field.name == key.text && !field.words.empty())
      throw InputError(
          fmt::format("{}: {} differs from path to path. Ask for its share as a column, as in '{} == {}'.",
                      key.flag, key.text, key.text, field.words[0]));
  }
  const auto of_points = moments({&key, 1});
  for (const Moments& own : of_points[0]) values.emplace_back(own.mean());
  return values;
}

std::uint64_t StudyPoints::noise_at(std::size_t point) const {
  std::uint64_t hash = mix_bits(study_.seed);
  const std::vector<Axis>& axes = file_.schema().axes;
  for (std::size_t i = 0; i < axes.size(); ++i)
    hash += is_parameter(axes[i]) ? mix_bits(std::bit_cast<std::uint64_t>(file_.layout().points[point][i]) +
                                             static_cast<std::uint64_t>(code_of(axes[i].key)))
                                  : 0;
  return hash;
}

}  // namespace monorun
