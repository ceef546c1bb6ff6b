#include "estimate/settings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/values.hpp"

namespace monorun {

ScaleChoice parse_scale(std::string_view text) {
  const std::string word = lower_case(text);
  if (word == "short-time") return ScaleChoice::finest;
  if (word == "long-time") return ScaleChoice::coarsest;
  if (std::ranges::count(names_of<ScaleChoice>, word) > 0) return parse_choice<ScaleChoice>(text);
  throw InputError(fmt::format(
      "{} is not a choice. Use short-time (or finest), long-time (or coarsest), or auto.", in_quotes(text)));
}

}  // namespace monorun
