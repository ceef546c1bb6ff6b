#include "estimate/settings.hpp"

#include "base/values.hpp"

namespace monorun {

ScaleChoice parse_scale(std::string_view text) {
  const std::string word = lower_case(text);
  if (word == "short-time") return ScaleChoice::finest;
  return word == "long-time" ? ScaleChoice::coarsest : parse_choice<ScaleChoice>(text);
}

}  // namespace monorun
