#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/values.hpp"

namespace monorun {

// One `key = value` from a study file or the command line.
struct Setting {
  std::string key;  // section.key, in any letter case
  std::string value;
  std::string place;  // for messages
  // A design or a formula gives each point its own value, and the text lists only their extremes.
  bool varies = false;
};

using Settings = std::vector<Setting>;

// The first of the settings whose key starts so, in any letter case. Null if there is none.
const Setting* first_with(const Settings& settings, std::string_view start);

// A study as it was written.
struct StudyText {
  Settings file, overrides;
  bool is_stored = false;  // written by monorun, into a study.h5
  // The table that design.file names, as UTF-8.
  std::string table_name = {}, table = {};
  bool has_units = false;    // which were taken off the values
  std::string warning = {};  // on a value that may not be read as it was meant

  // The command line's, or else the file's. Null if neither sets the key.
  [[nodiscard]] const Setting* find(std::string_view key) const;
  [[nodiscard]] bool has_section(std::string_view start) const {
    return first_with(file, start) != nullptr || first_with(overrides, start) != nullptr;
  }
};

// What a key takes. All but the first make an axis.
enum class Takes {
  one_value,
  list,
  whole_list,     // a range of which is rounded
  formula,        // or a list
  whole_formula,  // which is rounded
};

struct KeyHelp {
  std::string_view name;
  std::string_view usual;  // in brackets where it is no value to type
  std::string_view meaning;
  Takes takes = Takes::one_value;
};

// A key of the study file, and how its value goes into a draft of the task. `set` throws InputError.
template <class Draft>
struct Key {
  KeyHelp help;
  void (*set)(Draft& draft, std::string_view text);
};

// Sets those of the keys that are given, in the order of the list, and names the place of any mistake.
template <class Keys, class Draft>
void read_keys(const StudyText& text, const Keys& keys, Draft& draft) {
  for (const Key<Draft>& key : keys) {
    if (const Setting* setting = text.find(key.help.name)) {
      naming(setting->place + ": " + std::string(key.help.name),
             [&] { key.set(draft, trim(setting->value)); });
    }
  }
}

template <class... Keys>
std::vector<KeyHelp> help_of(const Keys&... lists) {
  std::vector<KeyHelp> all;
  const auto add = [&](const auto& keys) {
    for (const auto& key : keys) all.push_back(key.help);
  };
  (add(lists), ...);
  return all;
}

inline constexpr Range positive_range{1e-12, 1e12};

inline std::uint64_t parse_count(std::string_view text, double most) {
  return parse_whole(text, 1, static_cast<std::uint64_t>(most));
}

inline bool is_auto(std::string_view text) { return lower_case(text) == "auto"; }

}  // namespace monorun
