#include "model/schema.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace monorun {
namespace {

// Beside the fields and their summaries. Stored studies depend on this list, so a name that a later format
// adds must give way to a user's.
constexpr std::string_view names_in_files =
    "point replicate k tube run_length scale_index local_index stored_replicate sample done checksum "
    "substeps_used substeps_advised burn_in_used truth paths_done paths_total coverage ok marginal no_scale "
    "partial";

bool is_in_files(std::string_view name) {
  const auto is_field = [](std::string_view word) {
    return std::ranges::count(series_fields(), word, &Field::name) > 0;
  };
  const std::size_t last = std::min(name.rfind('_'), name.size());
  return is_field(name) || std::ranges::count(split(names_in_files, ' '), name) > 0 ||
         (is_field(name.substr(0, last)) &&
          std::ranges::count(split("_mean _sd _bias _rmse _min _max", ' '), name.substr(last)) > 0);
}

}  // namespace

std::string unused_name(std::string_view prefix, const std::string& name) {
  return is_in_files(name) ? fmt::format("{}.{}", prefix, name) : name;
}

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
  if (!estimates_A()) return own_summaries;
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
