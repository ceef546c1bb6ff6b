#include "input/table/labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "input/table/number_text.hpp"

namespace monorun {

void Labels::append(std::string_view name) {
  if (!names.empty() && names[of_row.empty() ? 0 : of_row.back()] == name) return repeat();
  if (of_row.empty()) of_row.resize(leading_);
  const auto [entry, is_new] = known_.try_emplace(std::string(name), names.size());
  if (is_new) names.emplace_back(name);
  names.size() == 1 ? repeat() : of_row.push_back(entry->second);
}

void Labels::append(long double number) {
  if (!names.empty() && number == latest_number_) return repeat();
  latest_number_ = number;
  const bool is_whole = std::abs(number) < 9e18L && number == std::floor(number);
  append(is_whole ? fmt::format("{}", static_cast<std::int64_t>(number))
                  : fmt::format("{}", static_cast<double>(number)));
}

void Labels::finish(bool is_needed) {
  if (of_row.empty() && is_needed) of_row.resize(leading_);
  known_ = {};
  std::vector<double> values;  // NaN for no name
  bool are_numbers = true;
  for (std::string& name : names) {
    name = replace_all(trim(name), "\"\"", "\"");
    const auto number = cell_number(name, Decimal::point);
    values.push_back(number == -1 ? missing : number.value_or(0));
    are_numbers = are_numbers && number && !(std::abs(*number) > 9e15);  // past which doubles merge them
  }
  std::vector<std::uint32_t> order(names.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](std::uint32_t i) { return std::isnan(values[i]); });
  // The shorter first puts track9 before track10.
  const auto is_before = [&](std::uint32_t a, std::uint32_t b) {
    if (are_numbers) return values[a] < values[b];
    return names[a].size() != names[b].size() ? names[a].size() < names[b].size() : names[a] < names[b];
  };
  std::ranges::stable_sort(order, is_before);
  std::vector<std::uint32_t> numbers(names.size(), none);
  std::vector<std::string> sorted;
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (i == 0 || is_before(order[i - 1], order[i])) sorted.push_back(names[order[i]]);
    numbers[order[i]] = static_cast<std::uint32_t>(sorted.size() - 1);
  }
  for (std::uint32_t& label : of_row) label = numbers[label];
  names = std::move(sorted);
}

}  // namespace monorun
