#include "model/schema.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace monorun {

std::vector<std::string_view> names_in(const std::vector<Named>& list) {
  std::vector<std::string_view> names(list.size());
  std::ranges::transform(list, names.begin(), &Named::name);
  return names;
}

std::vector<std::string_view> Schema::columns() const {
  std::vector<std::string_view> names = names_in(parameters);
  std::ranges::copy(names_in(derived), std::back_inserter(names));
  return names;
}

std::vector<Summarised> Schema::summarised() const {
  std::vector<Summarised> all{
      {"A_naive", true_A}, {"A_star", true_A}, {"A_extqv", true_A}, {"A_corrected", true_A}};
  all.insert(all.end(), own_summaries.begin(), own_summaries.end());
  all.insert(all.end(), {{"k_star"}, {"r_star"}, {"l_star"}, {"A_se"}});
  return all;
}

std::string Schema::describe(Point point) const {
  std::string text;
  for (std::size_t i = 0; i < point.size(); ++i)
    text += fmt::format("{}{} = {}", i == 0 ? "" : ", ", parameters[i].name, point[i]);
  return text;
}

}  // namespace monorun
