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

PointMeans::Flaw flaw_of(const Caveat& caveat, std::span<const Expression> expressions, std::size_t points) {
  PointMeans::Flaw flaw{caveat.mark, caveat.meaning, {}, std::vector<bool>(points)};
  for (const Expression& one : expressions) {
    flaw.of_expression.push_back(
        std::ranges::any_of(caveat.results, [&](const std::string& result) { return one.holds(result); }));
  }
  return flaw;
}

}  // namespace

std::string spell(const Value& value) {
  const double* number = std::get_if<double>(&value);
  return number == nullptr     ? std::get<std::string>(value)
         : std::isnan(*number) ? ""
                               : fmt::format("{:.6g}", *number);
}

std::vector<Value> values_of(const Label& label, bool is_axis) {
  const std::vector<double> numbers = label.numbers();
  if (label.role == Label::Role::group && !numbers.empty() && (is_axis || label.is_numeric()))
    return {numbers.begin(), numbers.end()};
  return {label.values.begin(), label.values.end()};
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
  for (const Label& label : study_.task->labels()) {
    if (label.role != Label::Role::name) names.push_back(label.named.name);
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
  for (const Label& label : study_.task->labels()) {
    if (label.role == Label::Role::group || label.role == Label::Role::unit)
      names.push_back(label.named.name);
  }
  return names;
}

std::optional<std::vector<Value>> StudyPoints::setting(const std::string& name, bool is_axis) const {
  std::vector<Value> values;
  for (const Label& label : study_.task->labels()) {
    if (label.named.name != name) continue;
    const std::vector<Value> distinct = values_of(label, is_axis);
    for (const std::uint32_t place : label.of_point) values.push_back(distinct[place]);
    return values;
  }
  const std::vector<Axis>& axes = file_.schema().axes;
  const auto axis = std::ranges::find_if(axes, [&](const Axis& one) { return is_named(one, name); });
  if (axis != axes.end()) {
    for (const double value : file_.layout().points.column(static_cast<std::size_t>(axis - axes.begin())))
      values.push_back(axis->is_text() ? Value(axis->spell(value)) : Value(value));
    return values;
  }
  if (name == "study") return std::vector<Value>(size(), name_);
  const bool is_result = std::ranges::count(schema().fields, name, &Field::name) > 0;
  for (const FixedSetting& fixed : fixed_settings(study_)) {
    if (fixed.key != name && (fixed.name() != name || schema().is_list || is_result)) continue;
    const auto number = fixed.number();
    return std::vector(size(), number ? Value(*number) : Value(hdf5::to_text(fixed.value)));
  }
  return std::nullopt;
}

std::vector<Value> StudyPoints::values(const Expression& key) const {
  if (auto values = setting(key.text)) return std::move(*values);
  // Along an axis of a figure, a point may stand at its mean.
  if (key.flag == "--by" && differs_by_path(key)) {
    throw InputError(fmt::format(
        "--by: {} differs from path to path. Choose paths with --where, as in verdict=ok, or ask for a "
        "share as a column, as in 'verdict == ok'.",
        in_quotes(key.text)));
  }
  std::vector<Value> values;
  values.reserve(size());
  const auto of_points = values_by_point({&key, 1}, study_, file_, done_);
  for (const PointValues& own : of_points[0]) values.emplace_back(own.values.mean());
  return values;
}

PointMeans StudyPoints::means(std::span<const Expression> expressions,
                              std::span<const Expression> conditions) const {
  const Layout& layout = file_.layout();
  const Fields fields = file_.schema().fields;
  const Points derived = file_.read_by_point(file_.schema().derived);
  const Columns columns{layout.points, derived};
  const std::unique_ptr<Summary> summary = study_.task->summary(columns);
  const std::vector<Caveat> caveats = summary->caveats();
  const auto verdict =
      static_cast<std::size_t>(std::ranges::find(fields, "verdict", &Field::name) - fields.begin());
  PointMeans found{{}, std::vector<std::size_t>(size()), std::vector<std::size_t>(size()), {}};
  for (const Caveat& caveat : caveats) found.flaws.push_back(flaw_of(caveat, expressions, size()));
  found.failed.resize(size());
  PointSummary sums;
  const auto add_row = [&](std::size_t point, const Results& results, std::size_t row) {
    const double own = verdict < fields.size() ? results.at(verdict, row)[0] : 0;
    found.doubted[point] += own == 0 ? 0 : 1;
    found.failed[point] += std::isnan(own) ? 1 : 0;
    if (found.paths[point]++ == 0) {
      sums = {std::vector<double>(layout.points.columns() + derived.columns())};
      for (std::size_t i = 0; i < sums.columns.size(); ++i) sums.columns[i] = columns.at(point, i);
      summary->make_room(sums);
    }
    ++sums.paths_done;
    summary->add(results, row, sums);
    for (std::size_t i = 0; i < caveats.size(); ++i) found.flaws[i].at_point[point] = caveats[i].holds(sums);
  };
  const auto visit = [&](Paths paths, const Results& results) {
    for (std::size_t row = 0; row < paths.size(); ++row)
      add_row(paths[row] / layout.replicates, results, row);
  };
  found.moments = values_by_point(expressions, study_, file_, done_, visit, conditions);
  return found;
}

std::string StudyPoints::warning(std::span<const std::size_t> points) const {
  const Points& all = file_.layout().points;
  const Points planned = file_.read_by_point(file_.schema().planned);
  Points chosen(points.size(), all.columns());
  Plan plan(points.size(), file_.schema());
  for (std::size_t i = 0; i < points.size(); ++i) {
    std::ranges::copy(all[points[i]], chosen[i].begin());
    plan.set(i, planned[points[i]]);
  }
  return points.empty() ? "" : study_.task->warning(chosen, plan);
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
