#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/values.hpp"
#include "base/wording.hpp"

namespace monorun {

// What the user asked for, as text: on the command line, or in a call from Python.
struct Options {
  std::vector<std::string> operands;
  std::map<std::string, std::string> flags;

  [[nodiscard]] const std::string& operand() const { return operands.at(0); }
  [[nodiscard]] bool has(const std::string& flag) const { return flags.contains(flag); }

  [[nodiscard]] std::optional<std::string> text(const std::string& flag) const {
    return has(flag) ? std::optional(flags.at(flag)) : std::nullopt;
  }

  // The flag's value through parse(text, more...), with the flag named in any error.
  template <class Parse, class... More>
  auto parsed(const std::string& flag, Parse parse, More... more) const
      -> std::optional<decltype(parse("", more...))> {
    if (!has(flag)) return std::nullopt;
    return naming(Message::option(flag), [&] { return parse(trim(flags.at(flag)), more...); });
  }
};

std::size_t threads_of(const Options& options);

// Each throws InputError unless the file, or the flag's, can be written with nothing lost.
void check_new_file(const std::string& name, bool may_replace);
void check_output(const Options& options, const std::string& flag, bool may_replace);

}  // namespace monorun
