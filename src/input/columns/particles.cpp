#include "input/columns/particles.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "base/wording.hpp"

namespace monorun {

std::vector<std::size_t> chosen_coordinates(const Trajectory& file, const Request& request) {
  std::vector<std::size_t> chosen;
  const std::string list = lower_case(request.columns.value_or(request.column.value_or("")));
  for (const std::string_view wanted :
       list.empty() ? std::vector(axes.begin(), axes.begin() + file.dimensions) : split(list, ',')) {
    const std::size_t axis =
        wanted.empty() || (wanted.size() > 1 && wanted[0] < 'x') ||
                wanted.find_first_not_of("su", 1) != std::string_view::npos
            ? 3
            : std::min(std::string_view("xyz").find(wanted[0]), std::string_view("123").find(wanted[0]));
    if (axis >= file.dimensions || std::ranges::count(chosen, axis) > 0) {
      throw InputError(fmt::format(
          "{} is a trajectory with the coordinates {}. Name each of them at most once, and not {}.",
          file.name, fmt::join(std::span(axes).first(file.dimensions), ", "), in_quotes(wanted)));
    }
    chosen.push_back(axis);
  }
  return chosen;
}

std::vector<std::size_t> chosen_particles(const Trajectory& file, const Request& request,
                                          Findings& findings) {
  std::vector<std::size_t> chosen(file.particles.size());
  std::iota(chosen.begin(), chosen.end(), 0);
  if (file.is_chosen) return chosen;
  std::set<std::string> known;
  for (const std::vector<std::string>& naming : file.types) known.insert(naming.begin(), naming.end());
  const auto listed = fmt::format("{}", fmt::join(known, ", "));
  if (!request.types) {
    if (known.size() > file.types.size())
      warn(findings, "types_pooled", "All types are pooled: {}. <types> picks some.", in_quotes(listed));
    return chosen;
  }
  const std::string list = replace_all(*request.types, " ", ",");
  std::vector<std::string_view> wanted = split(list, ',');
  std::erase(wanted, "");
  for (const std::string_view type : wanted.empty() ? std::vector<std::string_view>{""} : wanted) {
    if (!known.contains(std::string(type)))
      throw InputError(Message("<types>: {} has no type {}. Its types are: {}.", file.name, in_quotes(type),
                               known.empty() ? "none" : in_quotes(listed)));
  }
  std::erase_if(chosen, [&](std::size_t i) {
    return std::ranges::none_of(
        file.types, [&](const auto& naming) { return std::ranges::count(wanted, naming[i]) > 0; });
  });
  return chosen;
}

}  // namespace monorun
