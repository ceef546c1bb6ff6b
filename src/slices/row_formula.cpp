#include "slices/row_formula.hpp"

#include <cmath>
#include <map>

#include "design/setting_formulas.hpp"
#include "equations/formula.hpp"

namespace monorun {
namespace {

std::string list_names(const Schema& schema) {
  std::vector<std::string> names;
  for (const Axis& axis : schema.axes) {
    if (!axis.is_text()) names.push_back(formula_name(axis));
  }
  for (const Field& field : schema.fields) {
    if (!field.is_array() && !field.is_text) names.push_back(field.name);
  }
  for (const ComputedResult& result : schema.computed) names.push_back(result.name);
  return fmt::format("The study's parameters and results are: {}.", fmt::join(names, ", "));
}

// The numbers that a formula can name. Of two with one name, the first counts.
class RowNumbers {
 public:
  RowNumbers(const Study& study, const StudyFile& file) {
    const Schema& schema = file.schema();
    const Layout& layout = file.layout();
    for (std::size_t i = 0; i < schema.fields.size(); ++i) {
      if (schema.fields[i].is_array()) continue;
      results_[names_.size()] = schema.fields[i].has_error ? std::optional(i + 1) : std::nullopt;
      names_.push_back(without_dots(schema.fields[i].name));
      sources_.emplace_back(
          [i](PathIndex, const Results& results, std::size_t row) { return results.at(i, row)[0]; });
    }
    for (std::size_t i = 0; i < schema.axes.size(); ++i) {
      const Axis& axis = schema.axes[i];
      if (axis.is_text()) continue;
      add_by_point(formula_name(axis), layout.points.column(i), layout);
      if (!axis.shared_key.empty() && axis.values.empty())
        add_by_point(axis.shared_key.substr(axis.shared_key.find('.') + 1), layout.points.column(i), layout);
    }
    for (const ComputedResult& result : schema.computed) {
      results_[names_.size()] = std::nullopt;
      names_.push_back(without_dots(result.name));
      sources_.emplace_back(
          [&result](PathIndex, const Results& results, std::size_t row) { return result.of(results, row); });
    }
    for (const std::vector<Named>* list : {&schema.derived, &schema.planned}) {
      for (const Named& named : *list) add_by_point(named.name, file.read_by_point(named.name), layout);
    }
    for (const FixedSetting& setting : study.task->fixed_settings()) {
      if (const auto value = setting.number())
        add_by_point(setting.name(), std::vector(layout.points.size(), *value), layout);
    }
    for (const Label& label : study.task->labels()) add_label(label, layout);
    names_.emplace_back("replicate");
    sources_.emplace_back([&layout](PathIndex path, const Results&, std::size_t) {
      return static_cast<double>(path % layout.replicates);
    });
    for (const Axis& axis : schema.axes) {
      if (axis.key.starts_with("grid.")) add_alias(without_dots(axis.key), formula_name(axis));
    }
    for (const Field& field : schema.fields) add_alias("result_" + field.name, field.name);
    for (const ComputedResult& result : schema.computed) add_alias("result_" + result.name, result.name);
  }

  // A word alone would else be an unknown name.
  [[nodiscard]] equations::Formula formula_of(const Expression& expression, const Schema& schema) const {
    const Expression numbered{expression.flag, expression.as_formula(schema)};
    for (const std::string& name : numbered.names()) {
      if (const auto found = texts_.find(name); found != texts_.end()) {
        throw InputError(
            fmt::format("{}: {} is a text such as {}, and its values don't all hold a number in the same "
                        "way. Name it alone in --by, or as {}=TEXT in --where.",
                        expression.flag, name, in_quotes(found->second), name));
      }
      for (const Field& field : schema.fields) {
        if (field.name == name && field.is_text)
          throw InputError(
              fmt::format("{}: {} is a text, and no number. estimates.csv has it.", expression.flag, name));
        if (field.name == name && field.is_array() && std::ranges::count(names_, name) == 0) {
          throw InputError(
              fmt::format("{}: {} is a whole curve, and no single number. `monorun report` draws it.",
                          expression.flag, name));
        }
        if (std::ranges::count(field.words, name) == 0 || std::ranges::count(names_, name) > 0) continue;
        throw InputError(
            fmt::format("{0}: {1} is a value of {2}. Write '{2} == {1}' for the share of such paths.",
                        expression.flag, name, field.name));
      }
    }
    return {{numbered.flag, numbered.text, "the command line"}, names_, list_names(schema)};
  }

  // With the result that has an error moved by so many of those.
  [[nodiscard]] std::vector<double> values(const equations::Formula& formula, Paths paths,
                                           const Results& results, double errors = 0) const {
    std::vector<std::vector<double>> columns;
    columns.reserve(formula.used().size());
    for (const std::size_t name : formula.used()) {
      std::vector<double>& own = columns.emplace_back(column(name, paths, results));
      const auto error = errors != 0 && results_.contains(name) ? results_.at(name) : std::nullopt;
      for (std::size_t row = 0; error && row < own.size(); ++row)
        own[row] += errors * results.at(*error, row)[0];
    }
    return formula.values(columns, paths.size());
  }

  // Two results of the same paths go together, by an amount that no row states.
  [[nodiscard]] std::vector<double> variances(const equations::Formula& formula, Paths paths,
                                              const Results& results) const {
    std::vector<std::size_t> used = formula.used();
    std::erase_if(used, [&](std::size_t name) { return !results_.contains(name); });
    if (used.size() != 1 || !results_.at(used[0])) return std::vector(paths.size(), missing);
    std::vector<double> found = values(formula, paths, results, 1);
    std::ranges::transform(
        found, values(formula, paths, results, -1), found.begin(),
        [](double above, double below) { return above == below ? missing : square((above - below) / 2); });
    return found;
  }

 private:
  [[nodiscard]] std::vector<double> column(std::size_t name, Paths paths, const Results& results) const {
    std::vector<double> values(paths.size());
    for (std::size_t row = 0; row < paths.size(); ++row)
      values[row] = sources_[name](paths[row], results, row);
    return values;
  }

  void add_label(const Label& label, const Layout& layout) {
    const bool may_count = label.role == Label::Role::group || label.role == Label::Role::mark;
    const std::vector<double> numbers = may_count ? label.numbers() : std::vector<double>();
    if (numbers.empty()) return void(texts_[label.named.name] = label.values.back());
    std::vector<double> values(label.of_point.size());
    std::ranges::transform(label.of_point, values.begin(), [&](std::uint32_t i) { return numbers[i]; });
    add_by_point(label.named.name, std::move(values), layout);
  }

  void add_alias(std::string alias, const std::string& name) {
    const auto place = static_cast<std::size_t>(std::ranges::find(names_, name) - names_.begin());
    if (place == names_.size()) return;
    if (results_.contains(place)) results_[names_.size()] = results_.at(place);
    names_.push_back(std::move(alias));
    sources_.push_back(sources_[place]);
  }

  void add_by_point(std::string name, std::vector<double> values, const Layout& layout) {
    names_.push_back(std::move(name));
    sources_.emplace_back([values = std::move(values), &layout](PathIndex path, const Results&, std::size_t) {
      return values[path / layout.replicates];
    });
  }

  std::vector<std::string> names_;
  std::map<std::string, std::string> texts_;  // labels without numbers, each with an example
  std::map<std::size_t, std::optional<std::size_t>>
      results_;  // their places, each with the field of its error
  std::vector<std::function<double(PathIndex, const Results&, std::size_t)>> sources_;
};

}  // namespace

std::vector<std::vector<PointValues>> values_by_point(std::span<const Expression> expressions,
                                                      const Study& study, const StudyFile& file, Paths done,
                                                      const VisitResults& visit,
                                                      std::span<const Expression> conditions) {
  const RowNumbers numbers(study, file);
  const auto compiled = [&](std::span<const Expression> list) {
    std::vector<equations::Formula> formulas;
    formulas.reserve(list.size());
    for (const Expression& one : list) formulas.push_back(numbers.formula_of(one, file.schema()));
    return formulas;
  };
  const std::vector<equations::Formula> formulas = compiled(expressions);
  const std::vector<equations::Formula> tests = compiled(conditions);
  std::vector moments(formulas.size(), std::vector<PointValues>(file.layout().points.size()));
  in_blocks(done, 4096, [&](Paths paths) {
    Results results = file.read_results(paths, StudyFile::Part::without_arrays);
    for (std::size_t row = 0; row < paths.size(); ++row)
      study.task->make_comparable(paths[row] / file.layout().replicates, {results, row});
    if (visit) visit(paths, results);
    std::vector<double> passed(paths.size(), 1);
    for (const equations::Formula& test : tests)
      std::ranges::transform(numbers.values(test, paths, results), passed, passed.begin(), std::multiplies{});
    for (std::size_t i = 0; i < formulas.size(); ++i) {
      const std::vector<double> values = numbers.values(formulas[i], paths, results);
      const std::vector<double> variances = numbers.variances(formulas[i], paths, results);
      for (std::size_t row = 0; row < paths.size(); ++row) {
        if (passed[row] != 1 || !std::isfinite(values[row])) continue;
        PointValues& point = moments[i][paths[row] / file.layout().replicates];
        point.values.add(values[row]);
        point.variances.add(variances[row]);
      }
    }
  });
  return moments;
}

}  // namespace monorun
