#include "batch/path_pattern.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "equations/tokens.hpp"

namespace monorun {

PathPattern::PathPattern(std::string_view text, Fit fit) {
  const std::string expression = fmt::format("^({}){}{}$", fit == Fit::whole ? "" : "|.*/",
                                             expression_of(text), fit == Fit::end_or_folders ? "(/.*)?" : "");
  auto compiled = std::make_unique<regex_t>();
  if (regcomp(compiled.get(), expression.c_str(), REG_EXTENDED) != 0)
    throw InputError(fmt::format("{} is no pattern. Check its square brackets.", in_quotes(text)));
  compiled_.reset(compiled.release(), [](regex_t* used) {
    regfree(used);
    delete used;
  });
}

std::string PathPattern::keep(const std::string& name, std::string_view text) {
  if (!equations::is_name(name) || std::ranges::count(names_, name) > 0) {
    throw InputError(fmt::format(
        "{} needs a name of letters, digits and _ in each pair of braces, and each name once, as in "
        "'data/{{condition}}/{{day}}/*'.",
        in_quotes(text)));
  }
  names_.push_back(name);
  places_.push_back(++brackets_);
  return "([^/]+)";
}

std::string PathPattern::expression_of(std::string_view text) {
  std::string expression;
  for (std::string_view rest = text; !rest.empty();) {
    std::size_t length = 1;
    if (rest.starts_with("**/")) {
      expression += "(.*/)?";
      ++brackets_;
      length = 3;
    } else if (rest.starts_with("**")) {
      expression += ".*";
      length = 2;
    } else if (rest[0] == '*' || rest[0] == '?') {
      expression += rest[0] == '*' ? "[^/]*" : "[^/]";
    } else if (rest[0] == '[' && rest.find(']', 2) != std::string_view::npos) {
      length = rest.find(']', 2) + 1;
      expression += rest[1] == '!' ? "[^" + std::string(rest.substr(2, length - 2)) : rest.substr(0, length);
    } else if (rest[0] == '{') {
      length = rest.find('}') + 1;
      expression += keep(length == 0 ? "" : std::string(rest.substr(1, length - 2)), text);
    } else {
      if (std::string_view(R"(.^$+()|\[)").find(rest[0]) != std::string_view::npos) expression += '\\';
      expression += rest[0];
    }
    rest.remove_prefix(length);
  }
  return expression;
}

std::optional<std::vector<std::string>> PathPattern::match(const std::string& path) const {
  std::vector<regmatch_t> found(brackets_ + 1);
  if (regexec(compiled_.get(), path.c_str(), found.size(), found.data(), 0) != 0) return std::nullopt;
  std::vector<std::string> texts;
  texts.reserve(places_.size());
  for (const std::size_t place : places_)
    texts.emplace_back(path.begin() + found[place].rm_so, path.begin() + found[place].rm_eo);
  return texts;
}

std::string without_names(std::string_view pattern) {
  std::string plain(pattern);
  for (std::size_t open = 0, close = 0;
       open = plain.find('{'), (close = plain.find('}', open)) < plain.size();)
    plain.replace(open, close + 1 - open, "?*");
  return plain;
}

}  // namespace monorun
