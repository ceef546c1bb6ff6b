#pragma once

#include <optional>
#include <vector>

#include "base/files.hpp"
#include "study/world.hpp"

namespace monorun {

// A Replacement for text, which the ranks write side by side. All ranks make each call.
class SharedText {
 public:
  SharedText(const World& world, const std::filesystem::path& target);

  // Appends each rank's text, in the order of the ranks.
  void append(std::string_view text);
  // Saves the text. False if a file system lost some of it between the hosts.
  [[nodiscard]] bool save() const;
  void commit() const;

 private:
  struct Written {
    std::size_t offset, size, hash;
  };

  const World& world_;
  std::filesystem::path draft_;
  std::optional<Replacement> replacement_;  // on the root
  std::size_t size_ = 0;
  std::vector<Written> own_;
};

}  // namespace monorun
