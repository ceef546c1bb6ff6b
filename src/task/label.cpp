#include "task/label.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "base/numbers.hpp"
#include "base/text.hpp"

namespace monorun {

std::vector<double> Label::numbers() const {
  std::vector<double> found;
  std::set<double> distinct;
  std::optional<std::pair<std::string_view, std::string_view>> around;
  for (const std::string_view value : values) {
    found.push_back(missing);
    if (value.empty()) continue;
    const std::size_t first = value.find_first_of("+-.0123456789");
    const std::size_t last = value.find_last_of("0123456789");
    // The hyphen of day-1 is no sign, and that of T-10 may be one.
    if (last == std::string_view::npos || (first > 0 && (value[first] < '0' || value[first] > '9')))
      return {};
    const std::pair own(value.substr(0, first), value.substr(last + 1));
    const auto number = to_number(value.substr(first, last + 1 - first));
    if (!number || !std::isfinite(*number) || own != around.value_or(own) || !distinct.insert(*number).second)
      return {};
    around = own;
    found.back() = *number;
  }
  return around ? found : std::vector<double>();
}

bool Label::is_numeric() const {
  return !numbers().empty() && std::ranges::all_of(values, [](const std::string& value) {
    const auto number = to_number(value);
    const bool is_padded = value.size() > 1 && value[0] == '0' && value[1] != '.';
    return value.empty() || (number && !is_padded && to_number(fmt::format("{:.6g}", *number)) == number);
  });
}

Label label_of(Named named, Label::Role role, std::vector<std::string> text_of_point) {
  Label label{std::move(named), role};
  std::vector<std::uint32_t> order(text_of_point.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {},
                    [&](std::uint32_t point) -> const std::string& { return text_of_point[point]; });
  label.of_point.resize(order.size());
  for (const std::uint32_t point : order) {
    if (label.values.empty() || label.values.back() != text_of_point[point])
      label.values.push_back(std::move(text_of_point[point]));
    label.of_point[point] = static_cast<std::uint32_t>(label.values.size() - 1);
  }
  const std::vector<double> numbers = role == Label::Role::group ? label.numbers() : std::vector<double>();
  if (numbers.empty()) return label;
  order.resize(numbers.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {},
                    [&](std::uint32_t i) { return std::isnan(numbers[i]) ? -infinity : numbers[i]; });
  std::vector<std::string> sorted;
  std::vector<std::uint32_t> new_place(order.size());
  for (const std::uint32_t i : order) {
    new_place[i] = static_cast<std::uint32_t>(sorted.size());
    sorted.push_back(std::move(label.values[i]));
  }
  label.values = std::move(sorted);
  for (std::uint32_t& place : label.of_point) place = new_place[place];
  return label;
}

}  // namespace monorun
