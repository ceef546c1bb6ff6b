#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/study_keys.hpp"
#include "cli/values.hpp"

namespace monorun {

struct Flag {
  std::string name;
  std::string value_name;  // empty for a switch
  std::string help;
};

struct Arguments {
  std::string operand;  // the first
  std::vector<std::string> operands;
  std::map<std::string, std::string> flags;
  Settings overrides;  // --section.key=value

  [[nodiscard]] bool has(const std::string& flag) const { return flags.contains(flag); }

  [[nodiscard]] std::optional<std::string> text(const std::string& flag) const {
    return has(flag) ? std::optional(flags.at(flag)) : std::nullopt;
  }

  // The flag's value through parse(text, more...), with the flag named in any error.
  template <class Parse, class... More>
  auto parsed(const std::string& flag, Parse parse, More... more) const
      -> std::optional<decltype(parse("", more...))> {
    if (!has(flag)) return std::nullopt;
    return naming("--" + flag, [&] { return parse(trim(flags.at(flag)), more...); });
  }
};

struct Command {
  std::string name;
  std::string operand;  // ends in ... if there may be several
  std::string summary;
  std::vector<Flag> flags;
  std::string example;
  std::string overrides_help;  // empty unless the command takes --section.key=value
  int (*run)(const Command& command, const std::vector<std::string>& words);
};

// Throws InputError for bad usage.
Arguments parse_arguments(const Command& command, const std::vector<std::string>& words);

std::string help_for(const Command& command);

}  // namespace monorun
