#pragma once

#include <string>
#include <vector>

#include "study/study.hpp"

namespace monorun {

// One `key = value` from a study file or the command line.
struct Setting {
  std::string key;  // section.key, in any letter case
  std::string value;
  std::string place;  // for messages
};

using Settings = std::vector<Setting>;

std::vector<std::string> study_key_names();
// A table of the keys of these sections, for --help.
std::string describe_keys(const std::vector<std::string_view>& sections);

inline constexpr std::string_view command_line = "the command line";

// A stored study keeps its parameters, even where another `observe` needs fewer.
enum class Written { by_user, by_study };

// A file may have both [path] and [web]. Without `web` being asked for, it is one of webs if it has no
// [path].
enum class Kind { as_written, web };

// The checked study that a file describes, with the command line's settings taking precedence.
Study make_study(const Settings& file, const Settings& overrides, Written written = Written::by_user,
                 Kind kind = Kind::as_written);

}  // namespace monorun
