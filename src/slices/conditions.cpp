#include "slices/conditions.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace monorun {
namespace {

using ByStudy = std::vector<std::vector<Value>>;

// As one word for the shell, unless the unit starts with a digit.
std::string spell_in(const Unit& unit, const Value& value) {
  const double* number = std::get_if<double>(&value);
  if (number == nullptr) return spell(value);
  return spell(*number / unit.size) + (unit.name.starts_with('1') ? " " : "") + unit.name;
}

// Six digits are what the tables print. A closer value wins over its neighbours.
Value value_meant(const std::string& name, const std::string& typed, const ByStudy& values,
                  const UnitKinds& unit_kinds) {
  const auto kind = unit_kinds.find(name);
  const double wanted =
      (kind == unit_kinds.end() ? to_number(typed) : number_with_unit(kind->second, typed)).value_or(missing);
  std::optional<double> closest;
  std::set<Value> all;
  for (const std::vector<Value>& of_study : values) {
    for (const Value& value : of_study) {
      const double* number = std::get_if<double>(&value);
      if (number == nullptr && std::get<std::string>(value) == typed) return value;
      if (number != nullptr &&
          std::abs(*number - wanted) <= std::abs(closest.value_or(wanted * (1 + 5e-6)) - wanted))
        closest = *number;
      if (all.size() <= 12 && (number == nullptr || !std::isnan(*number))) all.insert(value);
    }
  }
  if (closest) return *closest;
  std::vector<std::string> spelt;
  const Unit unit = kind == unit_kinds.end() ? Unit() : line_unit(kind->second);
  std::ranges::transform(all, std::back_inserter(spelt),
                         [&](const Value& value) { return spell_in(unit, value); });
  throw InputError(fmt::format(
      "--where: no point has {} = {}. {}", name, in_quotes(typed),
      all.size() > 12 ? fmt::format("It has many values, so give a range, as in '{0}>{1},{0}<{2}'.", name,
                                    spelt.front(), spelt.back())
                      : fmt::format("Its values are: {}.", fmt::join(spelt, ", "))));
}

// By what is to have them: the values that were typed. A comparison is to be 1.
std::map<std::string, std::vector<std::string>> parse_conditions(const std::string& conditions) {
  std::map<std::string, std::vector<std::string>> wanted;
  std::string name;
  for (const std::string& part : split_outside_brackets(conditions)) {
    if (part.find(" and ") != std::string::npos)
      throw InputError("--where: write a comma between conditions, as in 'A>1,v=0.1'.");
    const std::size_t equals = part.find('=');
    if (part.find_first_of("<>!") < equals) {
      wanted[part] = {};
      name.clear();
    } else if (equals != std::string::npos && equals > 0) {
      name = trim(part.substr(0, equals));
      wanted[name].emplace_back(
          trim(part.substr(std::min(part.find_first_not_of('=', equals), part.size()))));
    } else if (!name.empty() && !part.empty()) {
      wanted[name].push_back(part);
    } else if (!part.empty()) {
      throw InputError(fmt::format(
          "--where: {} is no condition. Write name=value, or a comparison such as A>1.", in_quotes(part)));
    }
  }
  return wanted;
}

// "spacing<5mm" becomes "spacing<0.005".
std::string in_kept_units(const std::string& comparison, const UnitKinds& unit_kinds) {
  const std::size_t sign = comparison.find_first_of("<>!");
  const std::size_t value = comparison.find_first_not_of("<>!= ", sign);
  const auto kind = unit_kinds.find(trim(std::string_view(comparison).substr(0, sign)));
  if (value == std::string::npos || kind == unit_kinds.end()) return comparison;
  const auto number = number_with_unit(kind->second, comparison.substr(value));
  return number ? fmt::format("{}{}", comparison.substr(0, value), *number) : comparison;
}

Expression condition_on_paths(const std::string& name, const std::vector<std::string>& typed) {
  std::vector<std::string> tests;
  tests.reserve(typed.size());
  for (const std::string& one : typed) tests.push_back(fmt::format("{} == {}", name, one));
  if (tests.size() < 2) return {"--where", tests.empty() ? name : tests[0]};
  return {"--where", fmt::format("({}) > 0", fmt::join(tests, ") + ("))};
}

}  // namespace

ByStudy values_by_study(const Studies& studies, const Expression& key) {
  const bool is_setting = std::ranges::any_of(
      studies, [&](const StudyPoints& study) { return study.setting(key.text).has_value(); });
  ByStudy values;
  for (const StudyPoints& study : studies) {
    values.push_back(is_setting ? study.setting(key.text, key.flag == "--x" || key.flag == "--y")
                                      .value_or(std::vector<Value>(study.size(), missing))
                                : study.values(key));
  }
  return values;
}

Chosen choose(const Studies& studies, const std::string& conditions) {
  Chosen chosen;
  for (std::size_t study = 0; study < studies.size(); ++study) {
    for (std::size_t point = 0; point < studies[study].size(); ++point)
      chosen.points.push_back({study, point});
  }
  for (const auto& [as_written, typed] : parse_conditions(conditions)) {
    const std::string name = in_kept_units(as_written, studies[0].schema().unit_kinds);
    const Expression key{"--where", name};
    if (std::ranges::all_of(studies, [&](const StudyPoints& study) { return study.differs_by_path(key); })) {
      if (std::ranges::any_of(studies, [](const StudyPoints& study) { return study.paths_a_row() > 1; }))
        throw InputError(
            "--where: a result is the mean of a whole ensemble, so it can't choose paths. Put the condition "
            "into a measure, as in last(if(x > 0, t, 0 / 0)).");
      chosen.of_paths.push_back(condition_on_paths(name, typed));
      continue;
    }
    if (typed.empty()) chosen.ranges.push_back(name);
    const ByStudy values = values_by_study(studies, key);
    std::vector<Value> wanted(typed.empty() ? 1 : 0, 1.0);
    for (const std::string& one : typed)
      wanted.push_back(value_meant(name, one, values, studies[0].schema().unit_kinds));
    std::erase_if(chosen.points, [&](const PointOfStudy& one) {
      return std::ranges::count(wanted, values[one.study][one.point]) == 0;
    });
  }
  if (chosen.points.empty()) throw InputError("--where: no point meets all of these conditions. Drop one.");
  return chosen;
}

}  // namespace monorun
