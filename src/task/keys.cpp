#include "task/keys.hpp"

namespace monorun {

const Setting* first_with(const Settings& settings, std::string_view start) {
  for (const Setting& setting : settings) {
    if (lower_case(setting.key).starts_with(start)) return &setting;
  }
  return nullptr;
}

const Setting* StudyText::find(std::string_view key) const {
  const std::string wanted = lower_case(key);
  for (const Settings* settings : {&overrides, &file}) {
    for (const Setting& setting : *settings) {
      if (lower_case(setting.key) == wanted) return &setting;
    }
  }
  return nullptr;
}

}  // namespace monorun
