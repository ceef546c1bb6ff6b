#include "slices/row_formula.hpp"

#include <cmath>

#include "design/setting_formulas.hpp"
#include "equations/formula.hpp"

namespace monorun {
namespace {

// The numbers that a formula can name. Of two with one name, the first counts.
class RowNumbers {
 public:
  RowNumbers(const Study& study, const StudyFile& file) {
    const Schema& schema = file.schema();
    const Layout& layout = file.layout();
    for (std::size_t i = 0; i < schema.fields.size(); ++i) {
      if (schema.fields[i].is_array()) continue;
      names.push_back(schema.fields[i].name);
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
      names.push_back(result.name);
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
    // A result that is a word is compared with that word.
    for (const Field& field : schema.fields) {
      for (std::size_t code = 0; code < field.words.size(); ++code) {
        names.emplace_back(field.words[code]);
        sources_.emplace_back(
            [code](PathIndex, const Results&, std::size_t) { return static_cast<double>(code); });
      }
    }
  }

  [[nodiscard]] std::vector<double> column(std::size_t name, Paths paths, const Results& results) const {
    std::vector<double> values(paths.size());
    for (std::size_t row = 0; row < paths.size(); ++row)
      values[row] = sources_[name](paths[row], results, row);
    return values;
  }

  std::vector<std::string> names;

 private:
  void add_by_point(std::string name, std::vector<double> values, const Layout& layout) {
    names.push_back(std::move(name));
    sources_.emplace_back([values = std::move(values), &layout](PathIndex path, const Results&, std::size_t) {
      return values[path / layout.replicates];
    });
  }

  std::vector<std::function<double(PathIndex, const Results&, std::size_t)>> sources_;
};

}  // namespace

std::vector<std::vector<Moments>> moments_by_point(std::span<const Expression> expressions,
                                                   const Study& study, const StudyFile& file, Paths done) {
  const RowNumbers numbers(study, file);
  std::vector<equations::Formula> formulas;
  for (const auto& [flag, text] : expressions)
    formulas.emplace_back(equations::Line{flag, text, "the command line"}, numbers.names);
  std::vector moments(formulas.size(), std::vector<Moments>(file.layout().points.size()));
  in_blocks(done, 4096, [&](Paths paths) {
    const Results results = file.read_results(paths, StudyFile::Part::without_arrays);
    for (std::size_t i = 0; i < formulas.size(); ++i) {
      std::vector<std::vector<double>> columns;
      for (const std::size_t name : formulas[i].used())
        columns.push_back(numbers.column(name, paths, results));
      const std::vector<double> values = formulas[i].values(columns, paths.size());
      for (std::size_t row = 0; row < paths.size(); ++row)
        moments[i][paths[row] / file.layout().replicates].add(std::isfinite(values[row]) ? values[row]
                                                                                         : missing);
    }
  });
  return moments;
}

}  // namespace monorun
