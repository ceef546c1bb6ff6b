#include "slices/slice.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>

namespace monorun {
namespace {

// Errors of points that share their random numbers add up in full, which is exact for twins and else safe.
Average average_of(std::span<const PointOfStudy> points, const Studies& studies,
                   const std::function<const PointValues&(const PointOfStudy&)>& moments_at) {
  Moments means;
  if (std::ranges::all_of(points,
                          [&](const PointOfStudy& one) { return studies[one.study].schema().is_list; })) {
    double own_error = missing;
    for (const PointOfStudy& one : points) {
      means += moments_at(one).values;
      own_error = std::fmax(own_error, moments_at(one).standard_error());
    }
    return average_of_items(means, own_error);
  }
  Moments all;
  double paths = 0;
  std::map<std::uint64_t, std::pair<double, double>> errors;  // and their degrees of freedom
  for (const PointOfStudy& one : points) {
    const PointValues& point = moments_at(one);
    const Moments& own = point.values;
    const auto paths_a_row = static_cast<double>(studies[one.study].paths_a_row());
    paths += own.count() * paths_a_row;
    if (own.count() == 0) continue;
    means.add(own.mean());
    all += own;
    auto& [error, freedom] = errors[points.size() == 1 ? 0 : studies[one.study].noise_at(one.point)];
    error += point.standard_error();
    freedom = std::max(freedom, own.count() * (point.has_own_error() ? std::max(paths_a_row, 2.0) : 1) - 1);
  }
  // A power of two, in which the fourth powers stay in range.
  double unit = 0;
  for (const auto& [noise, own] : errors) unit = std::fmax(unit, own.first);
  unit = std::isnormal(unit) ? std::ldexp(1, std::ilogb(unit)) : 1;
  double variance = 0;
  double its_variance = 0;
  for (const auto& [noise, own] : errors) {
    variance += square(own.first / unit);
    its_variance += square(square(own.first / unit)) / own.second;
  }
  Average average{means.mean(), unit * std::sqrt(variance) / means.count(),
                  all.sd() * std::sqrt(paths / all.count()), static_cast<std::size_t>(paths)};
  // Welch and Satterthwaite's count.
  average.freedom = variance > 0 ? square(variance) / its_variance : all.count() - means.count();
  if (!std::isnan(average.error) || errors.size() < 2) return average;
  // Without replicates, the scatter between the points stands in. It holds their true differences too.
  average.error = means.sd() / std::sqrt(static_cast<double>(errors.size()));
  average.freedom = static_cast<double>(errors.size() - 1);
  return average;
}

// NaN equals NaN here, and comes last.
bool comes_before(const Value& one, const Value& other) {
  const double* a = std::get_if<double>(&one);
  const double* b = std::get_if<double>(&other);
  if (a == nullptr && b == nullptr)  // so that 300K comes before 1000K
    return strverscmp(std::get<std::string>(one).c_str(), std::get<std::string>(other).c_str()) < 0;
  return a != nullptr && b != nullptr ? *a < *b || (!std::isnan(*a) && std::isnan(*b)) : one < other;
}

// A key's value at the points of all studies.
class KeyValues {
 public:
  KeyValues(const Studies& studies, const Expression& key) : values_(values_by_study(studies, key)) {}

  const Value& operator[](const PointOfStudy& one) const { return values_[one.study][one.point]; }
  [[nodiscard]] bool differs(const PointOfStudy& a, const PointOfStudy& b) const {
    return comes_before((*this)[a], (*this)[b]) || comes_before((*this)[b], (*this)[a]);
  }
  [[nodiscard]] bool varies_in(std::span<const PointOfStudy> points) const {
    return std::ranges::any_of(points, [&](const PointOfStudy& one) { return differs(one, points[0]); });
  }

 private:
  std::vector<std::vector<Value>> values_;
};

class Slicer {
 public:
  Slicer(const Studies& studies, const std::string& conditions)
      : studies_(studies), chosen_(choose(studies, conditions)) {}

  Slice run(std::optional<std::vector<Expression>> keys, std::vector<Expression> columns) {
    find_what_varies();
    out_.columns = std::move(columns);
    out_.keys = keys ? std::move(*keys) : varying_;
    out_.is_of_list =
        std::ranges::all_of(studies_, [](const StudyPoints& one) { return one.schema().is_list; });
    const auto has_first_name = [&](const StudyPoints& one) {
      return one.schema().row_name == studies_[0].schema().row_name;
    };
    // A table counts the paths of ensembles.
    if (std::ranges::all_of(studies_, has_first_name) && studies_[0].schema().ensemble == 1)
      out_.row_name = studies_[0].schema().row_name;
    out_.unit_kinds = studies_[0].schema().unit_kinds;
    refuse_two_meanings();
    refuse_mixed_units();
    find_means();
    out_.conditions = chosen_.ranges;
    for (const Expression& condition : chosen_.of_paths) out_.conditions.push_back(condition.text);
    std::vector<KeyValues> key_values;
    for (const Expression& key : out_.keys) key_values.emplace_back(studies_, key);
    const auto is_less = [&](const PointOfStudy& a, const PointOfStudy& b) {
      const auto first =
          std::ranges::find_if(key_values, [&](const KeyValues& key) { return key.differs(a, b); });
      return first != key_values.end() && comes_before((*first)[a], (*first)[b]);
    };
    std::ranges::stable_sort(points_, is_less);
    std::vector<std::span<const PointOfStudy>> groups;
    for (std::span<const PointOfStudy> rest = points_; !rest.empty();
         rest = rest.subspan(groups.back().size())) {
      const auto end =
          std::ranges::find_if(rest, [&](const PointOfStudy& one) { return is_less(rest[0], one); });
      add_row(groups.emplace_back(rest.begin(), end), key_values);
    }
    for (const Expression& key : varying_) {
      const KeyValues values(studies_, key);
      if (std::ranges::any_of(groups,
                              [&](std::span<const PointOfStudy> group) { return values.varies_in(group); }))
        out_.averaged.push_back(key.text);
    }
    return std::move(out_);
  }

 private:
  void refuse_two_meanings() const {
    for (const Expression& column : out_.columns) {
      for (const std::string& name : column.names()) {
        const auto is_result = [&](const StudyPoints& study) {
          return study.differs_by_path({column.flag, name});
        };
        const auto is_setting = [&](const StudyPoints& study) { return study.setting(name).has_value(); };
        if (std::ranges::none_of(studies_, is_result) || std::ranges::none_of(studies_, is_setting)) continue;
        throw InputError(fmt::format(
            "{0}: {1} is a parameter of one study, and a result of another. Write result.{1} for the result.",
            column.flag, name));
      }
    }
  }

  void refuse_mixed_units() const {
    for (const StudyPoints& study : studies_) {
      if (study.schema().unit_kinds.empty() != out_.unit_kinds.empty())
        throw InputError("Some of these studies have units and some have none. Take each kind alone.");
      for (const Label& label : study.study().task->labels()) {
        const std::string& name = label.named.name;
        if (label.role != Label::Role::unit || std::ranges::count(out_.keys, name, &Expression::text) > 0)
          continue;
        const KeyValues units(studies_, {"--by", name});
        const auto other = std::ranges::find_if(
            points_, [&](const PointOfStudy& one) { return units.differs(one, points_[0]); });
        if (other == points_.end()) continue;
        throw InputError(
            fmt::format("The results have the units {0} and {1}, and can't be taken together. Run each batch "
                        "with the same --report-in if they differ only in size. Otherwise add {2} to --by, "
                        "or choose one with --where {3}.",
                        in_quotes(spell(units[points_[0]])), in_quotes(spell(units[*other])), name,
                        shell_word(name + "=" + std::max(spell(units[points_[0]]), spell(units[*other])))));
      }
    }
  }

  void find_what_varies() {
    std::vector<std::string> names;
    for (const StudyPoints& study : studies_) {
      for (const std::string& name : study.factors()) {
        if (std::ranges::count(names, name) == 0) names.push_back(name);
      }
    }
    if (studies_.size() > 1) names.insert(names.begin(), "study");
    for (const std::string& name : names) {
      if (KeyValues(studies_, {"--by", name}).varies_in(points_)) varying_.push_back({"--by", name});
    }
    for (const std::string& name : studies_[0].settings()) {
      if (name.find('.') != std::string::npos) continue;
      const KeyValues values(studies_, {"--by", name});
      if (!values.varies_in(points_) && !spell(values[points_[0]]).empty())
        out_.fixed.emplace_back(name, values[points_[0]]);
    }
  }

  void find_means() {
    for (std::size_t i = 0; i < studies_.size(); ++i) {
      const StudyPoints& study = studies_[i];
      means_.push_back(study.means(out_.columns, chosen_.of_paths));
      const Fields fields = study.study().task->schema().fields;
      out_.has_verdicts = out_.has_verdicts || std::ranges::count(fields, "verdict", &Field::name) > 0;
      out_.ensembles.add(static_cast<double>(study.schema().ensemble));
      if (out_.on_formulas.empty()) out_.on_formulas = note_on_ensembles(out_.columns, study.schema());
      if (study.paths_done() < study.paths_total())
        out_.notes.push_back(fmt::format("{} is not finished: {} of {} {}s are done.", study.name(),
                                         study.paths_done(), study.paths_total(), study.schema().row_name));
      std::vector<std::size_t> own;
      for (const PointOfStudy& one : points_) {
        if (one.study == i) own.push_back(one.point);
      }
      if (const std::string warning = study.warning(own); !warning.empty())
        out_.warnings.push_back(studies_.size() > 1 ? fmt::format("{}: {}", study.name(), warning) : warning);
    }
  }

  std::string mark_of(std::span<const PointOfStudy> group, std::size_t column) {
    bool lacks_points = false;
    for (const PointOfStudy& one : group) {
      const PointMeans& means = means_[one.study];
      lacks_points = lacks_points || means.moments[column][one.point].values.count() == 0;
      for (const PointMeans::Flaw& flaw : means.flaws) {
        if (flaw.of_expression[column] && flaw.at_point[one.point])
          return out_.marks.emplace(flaw.mark, flaw.meaning).first->first;
      }
    }
    const std::string meaning =
        "some of the points that it is to average have no value, so it cannot be compared with the other "
        "means";
    return lacks_points && !out_.is_of_list ? out_.marks.emplace("lacks points", meaning).first->first : "";
  }

  void add_row(std::span<const PointOfStudy> group, const std::vector<KeyValues>& key_values) {
    SliceRow& row = out_.rows.emplace_back();
    for (const KeyValues& key : key_values) row.keys.push_back(key[group[0]]);
    for (std::size_t i = 0; i < out_.columns.size(); ++i) {
      row.cells.push_back(average_of(group, studies_, [&](const PointOfStudy& one) -> const PointValues& {
        return means_[one.study].moments[i][one.point];
      }));
      if (row.cells.back().values > 0) row.cells.back().mark = mark_of(group, i);
    }
    for (const PointOfStudy& one : group) {
      row.paths += means_[one.study].paths[one.point] * studies_[one.study].paths_a_row();
      row.doubted += means_[one.study].doubted[one.point];
      row.failed += means_[one.study].failed[one.point];
    }
  }

  const Studies& studies_;
  Chosen chosen_;
  std::vector<PointOfStudy>& points_ = chosen_.points;
  std::vector<Expression> varying_;
  std::vector<PointMeans> means_;  // by study
  Slice out_;
};

}  // namespace

Average average_of_items(const Moments& values, double own_error) {
  // An item's own error rests on many values.
  constexpr double many = 1000;
  const bool is_alone = values.count() == 1;
  return {values.mean(), is_alone ? own_error : values.standard_error(), values.sd(),
          static_cast<std::size_t>(values.count()), is_alone ? many : values.count() - 1};
}

bool SliceRow::is_thin(std::size_t cell) const {
  return cells[cell].values < std::max(paths, fewest_sound_values);
}

Slice make_slice(const Studies& studies, std::optional<std::vector<Expression>> keys,
                 std::vector<Expression> columns, const std::string& conditions) {
  return Slicer(studies, conditions).run(std::move(keys), std::move(columns));
}

}  // namespace monorun
