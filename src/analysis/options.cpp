#include "analysis/options.hpp"

#include <unistd.h>

#include <filesystem>
#include "base/threads.hpp"

namespace monorun {

std::size_t threads_of(const Options& options) {
  return options.parsed("threads", parse_whole, 1, most_threads).value_or(usual_threads());
}

void check_new_file(const std::string& name, bool may_replace) {
  namespace fs = std::filesystem;
  const fs::path path = name;

  std::error_code ignored;
  if (fs::exists(path, ignored) && !fs::is_regular_file(path, ignored))
    throw InputError(fmt::format("{} is a directory or a device. Name a file.", name));
  if (fs::exists(path, ignored) && !may_replace)
    throw InputError(Message("{} exists. Choose another name, or add <overwrite> to replace it.", name));
  const fs::path directory = fs::absolute(path, ignored).parent_path();
  fs::create_directories(directory, ignored);
  if (access(directory.c_str(), W_OK | X_OK) != 0)
    throw InputError(
        fmt::format("{} lies in a directory that can't be written. Choose another place.", name));
}

void check_output(const Options& options, const std::string& flag, bool may_replace) {
  const std::string& name = options.flags.at(flag);
  naming(Message::option(flag), [&] {
    std::error_code ignored;
    for (const std::string& input : options.operands) {
      if (std::filesystem::equivalent(name, input, ignored))
        throw InputError(name + " is the input file. Choose another name.");
    }
    check_new_file(name, may_replace || options.has("overwrite"));
  });
}

}  // namespace monorun
