#include <algorithm>

#include "base/files.hpp"
#include "base/messages.hpp"
#include "cli/commands.hpp"
#include "cli/shipped.hpp"
#include "cli/study_text.hpp"

namespace monorun {
namespace {

struct Starter {
  std::string_view kind, example, command;
};

constexpr std::array starters{Starter{"fiber", "config/demo.ini", "run"},
                              Starter{"custom", "config/double-well.ini", "run"},
                              Starter{"web", "config/web.ini", "web"}};

int write_starter(const Command& command, const std::vector<std::string>& words) {
  const Arguments arguments = parse_arguments(command, words);
  std::span<const std::string> rest = arguments.operands;
  const Starter* starter = starters.data();
  // A lone word with no dot and no slash is likelier a mistyped kind than a file.
  if (rest.size() > 1 || (rest.size() == 1 && rest[0].find_first_of("./") == std::string::npos)) {
    starter = std::ranges::find(starters, lower_case(rest[0]), &Starter::kind);
    if (starter == starters.end() || rest.size() > 2)
      throw InputError(fmt::format(
          "`monorun init` takes a kind, which is fiber, custom or web, and then a file, but got {}. "
          "Example: {}",
          in_quotes(rest[rest.size() > 2 ? 2 : 0]), command.example));
    rest = rest.subspan(1);
  }
  const std::string path = rest.empty() ? "study.ini" : rest[0];
  check_new_file(path, arguments.has("overwrite"));
  const std::string text = read_study_text(open_bytes(shipped_file(starter->example).string()));
  TextFile file(path);
  // A name with a line break would end the comment that it stands in.
  file.write(replace_all(text, starter->example,
                         path.find_first_of("\r\n") == std::string::npos ? shell_word(path) : "FILE"));
  file.commit();
  tell("Wrote {0}. Edit it, and then: monorun {1} {0}", shell_word(path), starter->command);
  return exit_done;
}

}  // namespace

Command init_command() {
  return {"init",
          "[fiber|custom|web] [FILE]",
          "Write a commented study file to start from (default: fiber, study.ini).",
          {{"overwrite", "", "replace the file if it exists"}},
          "monorun init custom wells.ini",
          "",
          write_starter};
}

}  // namespace monorun
