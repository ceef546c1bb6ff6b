#include "cli/python_part.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>
#include <system_error>

#include "cli/shipped.hpp"

namespace monorun {

void make_standard_input(const std::string& text) {
  FILE* const file = std::tmpfile();
  if (file == nullptr || std::fwrite(text.data(), 1, text.size(), file) != text.size() ||
      std::fseek(file, 0, SEEK_SET) != 0 || dup2(fileno(file), STDIN_FILENO) < 0)
    throw std::system_error(errno, std::generic_category(), "Cannot write a temporary file");
}

void become_script(const std::string& script, const std::string& modules,
                   const std::vector<std::string>& words) {
  const std::filesystem::path path = shipped_file("scripts/" + script);
  if (!std::filesystem::exists(path))
    throw std::runtime_error(
        "The Python part that draws is missing. Install monorun with `cmake --install`.");
  // Users' text reaches the shell only as arguments.
  std::vector<std::string> line{
      "sh", "-c",
      fmt::format(R"(python=$(sh "${{0%/*}}/find-python.sh" {}) && exec "$python" -B "$0" "$@")", modules),
      path};
  line.insert(line.end(), words.begin(), words.end());
  std::vector<char*> pointers(line.size() + 1);
  for (std::size_t i = 0; i < line.size(); ++i) pointers[i] = line[i].data();
  execv("/bin/sh", pointers.data());
  throw std::system_error(errno, std::generic_category(), "Cannot start /bin/sh");
}

}  // namespace monorun
