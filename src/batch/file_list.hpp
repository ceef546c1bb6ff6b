#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace monorun {

// The files that some files, folders and patterns stand for, sorted, each once. It passes over what is
// hidden, and over monorun's own results. A name that leads nowhere is listed, so that it gets its message.
// Throws InputError for a pattern that fits nothing, for no file at all, and past the limit.
std::vector<std::string> list_files(std::span<const std::string> inputs,
                                    const std::filesystem::path& results);

// The names in little room, as every rank holds them.
struct FileNames {
  std::string bytes;
  std::vector<std::size_t> ends;

  void add(std::string_view name) { ends.push_back((bytes += name).size()); }
  std::string operator[](std::size_t i) const {
    const std::size_t start = i == 0 ? 0 : ends[i - 1];
    return bytes.substr(start, ends[i] - start);
  }
};

}  // namespace monorun
