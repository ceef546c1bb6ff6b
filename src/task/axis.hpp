#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "task/points.hpp"

namespace monorun {

// A parameter of a task, with the values that the study gives it.
struct Axis {
  std::string name, description;
  std::string key;                           // in the study file, as section.key
  std::vector<double> values = {};           // none: the one value NaN
  std::string shared_key = {};               // another key that sets this axis along with others
  std::map<double, std::string> texts = {};  // by their `code_of`, if the values are text
  bool shares_work = false;    // rows that differ only in such axes have most of their work in common
  std::string if_absent = {};  // as in FixedSetting, for an axis that may be one in other studies

  [[nodiscard]] bool is_text() const { return !texts.empty(); }
  // As the shortest text that reads back as the same value.
  [[nodiscard]] std::string spell(double value) const;
  // As a study file lists them.
  [[nodiscard]] std::string spell_all() const;
};

// The number that stands for a text in a Point. It depends on the text alone, so a point keeps its identity
// and its random numbers when other texts join the axis. Stored checksums depend on it.
double code_of(std::string_view text);

// From texts between commas. Throws InputError for one that a study file could not hold.
Axis text_axis(std::string name, std::string description, std::string key, std::string_view list);

// As in "eps = 0.1, s = 1".
std::string describe_point(std::span<const Axis> axes, Point point);

}  // namespace monorun
