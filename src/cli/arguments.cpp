#include "cli/arguments.hpp"

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/value_semantic.hpp>
#include <sstream>

#include "base/files.hpp"
#include "input/table/units.hpp"

namespace monorun {
namespace {

namespace po = boost::program_options;

po::options_description describe(const Command& command) {
  po::options_description options("Options", 100, 66);
  for (const Flag& flag : command.flags) {
    if (flag.value_name.empty()) {
      options.add_options()(flag.name.c_str(), flag.help.c_str());
    } else {
      options.add_options()(flag.name.c_str(), po::value<std::string>()->value_name(flag.value_name),
                            flag.help.c_str());
    }
  }
  return options;
}

// A flag of `estimate` and the key of a study that mean the same stand for each other.
std::vector<std::string> in_own_spelling(const Command& command, std::vector<std::string> words) {
  for (std::string& word : words) {
    const std::string typed = lower_case(word.substr(0, word.find('=')));
    for (const std::string_view key : {"k_max", "scale", "ties", "indicator"}) {
      const std::string flag = replace_all(key, "_", "-");
      if (typed != "--" + flag && typed != fmt::format("--{}", key) &&
          typed != fmt::format("--analysis.{}", key))
        continue;
      if (std::ranges::count(command.flags, flag, &Flag::name) > 0) word.replace(2, typed.size() - 2, flag);
      if (!command.overrides_help.empty()) word.replace(2, typed.size() - 2, fmt::format("analysis.{}", key));
    }
  }
  return words;
}

std::vector<po::option> split_words(const Command& command, const std::vector<std::string>& words) {
  po::options_description options = describe(command);
  if (!command.overrides_help.empty()) {
    for (const std::string& key : study_key_names())
      options.add_options()(key.c_str(), po::value<std::string>());
  }
  // No abbreviations: a script that used one would break as soon as a new flag shared its start.
  namespace style = po::command_line_style;
  constexpr int long_only =
      style::allow_long | style::long_allow_adjacent | style::long_allow_next | style::long_case_insensitive;
  try {
    return po::command_line_parser(words)
        .options(options)
        .style(long_only)
        .allow_unregistered()
        .run()
        .options;
  } catch (const po::error& error) {
    throw InputError(fmt::format("{}. See `monorun {} --help`.", error.what(), command.name));
  }
}

[[noreturn]] void refuse_unknown(const Command& command, const std::string& name) {
  std::vector<std::string> known =
      command.overrides_help.empty() ? std::vector<std::string>() : study_key_names();
  for (const Flag& flag : command.flags) known.push_back(flag.name);
  std::string advice;
  if (command.uses_ranks && std::ranges::count(split("threads cores jobs np", ' '), lower_case(name)) > 0)
    advice = fmt::format(" To use several cores, start it as in `mpirun -n 4 monorun {} ...`.", command.name);
  else if (const auto meant = nearest(name, known))
    advice = fmt::format(" Did you mean --{}?", *meant);
  throw InputError(fmt::format("Unknown option {}.{} `monorun {} --help` lists the options.",
                               in_quotes("--" + name), advice, command.name));
}

// In `--dt 0.2 ms`, the unit would be taken for a file.
void refuse_loose_unit(const po::option& before, const std::string& operand) {
  if (before.position_key >= 0 || before.value.empty() || !to_number(before.value[0])) return;
  if (!(seconds_in(operand) || metres_in(operand)) || !is_absent(operand)) return;
  throw InputError(fmt::format("--{0}: a blank separates the number from its unit. Write --{0} {1}{2}.",
                               before.string_key, before.value[0], operand));
}

void check_operands(const Command& command, const std::vector<std::string>& operands) {
  if (command.operand.starts_with("[")) return;
  if (operands.empty() || (operands.size() > 1 && !command.operand.ends_with("..."))) {
    throw InputError(fmt::format("`monorun {}` takes one {}{}. Example: {}", command.name, command.operand,
                                 operands.empty()
                                     ? ""
                                     : fmt::format(", but got {} and {}; put a value with blanks in quotes",
                                                   in_quotes(operands[0]), in_quotes(operands[1])),
                                 command.example));
  }
}

}  // namespace

Arguments parse_arguments(const Command& command, const std::vector<std::string>& words) {
  Arguments arguments;
  std::vector<std::string>& operands = arguments.operands;
  const std::vector<po::option> options = split_words(command, in_own_spelling(command, words));
  for (auto next = options.begin(); next != options.end();) {
    const po::option& option = *next++;
    std::string value = option.value.empty() ? "" : option.value[0];
    if (option.position_key >= 0) {
      operands.push_back(value);
    } else if (!command.overrides_help.empty() && is_in_open_section(option.string_key)) {
      // Boost can't know a model's own names, and letter case counts in them.
      const std::string& typed = option.original_tokens.at(0);
      if (option.value.empty() && next != options.end() && next->position_key >= 0)
        value = (next++)->value.at(0);
      arguments.overrides.push_back({typed.substr(2, typed.find('=') - 2), value, std::string(command_line)});
    } else if (option.unregistered) {
      refuse_unknown(command, option.string_key);
    } else if (option.string_key.find('.') != std::string::npos) {
      arguments.overrides.push_back({option.string_key, value, std::string(command_line)});
    } else if (value.starts_with("--") || (value.empty() && !option.value.empty())) {
      throw InputError(
          fmt::format("--{} needs a value. See `monorun {} --help`.", option.string_key, command.name));
    } else if (!arguments.flags.emplace(option.string_key, value).second) {
      throw InputError(fmt::format("--{} is given twice. Keep one.", option.string_key));
    }
  }
  for (std::size_t i = 1; i < options.size(); ++i) {
    if (options[i].position_key >= 0) refuse_loose_unit(options[i - 1], options[i].value.at(0));
  }
  check_operands(command, operands);
  return arguments;
}

std::string help_for(const Command& command) {
  std::ostringstream options;
  options << describe(command);
  return fmt::format("Usage: monorun {} {} [options]\n\n{}\n\n{}{}\nExample:\n  {}\n", command.name,
                     command.operand, command.summary, options.str(),
                     command.overrides_help.empty() ? "" : "\n" + command.overrides_help + "\n",
                     command.example);
}

}  // namespace monorun
