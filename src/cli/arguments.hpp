#pragma once

#include <string>
#include <vector>

#include "analysis/options.hpp"
#include "cli/study_keys.hpp"

namespace monorun {

struct Flag {
  std::string name;
  std::string value_name;  // empty for a switch
  std::string help;
};

struct Arguments : Options {
  Settings overrides;  // --section.key=value
};

struct Command {
  std::string name;
  std::string operand;  // ends in ... if there may be several, and starts with [ if the command counts them
  std::string summary;
  std::vector<Flag> flags;
  std::string example;
  std::string overrides_help;  // empty unless the command takes --section.key=value
  int (*run)(const Command& command, const std::vector<std::string>& words);
  bool uses_ranks = false;
};

// Throws InputError for bad usage.
Arguments parse_arguments(const Command& command, const std::vector<std::string>& words);

std::string help_for(const Command& command);

}  // namespace monorun
