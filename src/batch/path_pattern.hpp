#pragma once

#include <regex.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace monorun {

// A path with the shell's *, ? and [...], with ** for any folders, and with {name} for a part that is kept.
class PathPattern {
 public:
  enum class Fit {
    whole,
    end,             // of the path, from any folder on
    end_or_folders,  // or those of a path that goes deeper
  };

  // Throws InputError.
  PathPattern(std::string_view text, Fit fit);

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  // The text of each name.
  [[nodiscard]] std::optional<std::vector<std::string>> match(const std::string& path) const;

 private:
  // Each gives a regular expression.
  std::string expression_of(std::string_view text);
  std::string keep(const std::string& name, std::string_view text);

  std::vector<std::string> names_;
  std::vector<std::size_t> places_;  // of the names, among the brackets of the regular expression
  std::size_t brackets_ = 1;
  std::shared_ptr<regex_t> compiled_;
};

inline constexpr std::string_view wildcards = "*?[{";

// With * for each {name}.
std::string without_names(std::string_view pattern);

}  // namespace monorun
