#include "task/axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"

namespace monorun {

std::string Axis::spell(double value) const { return is_text() ? texts.at(value) : fmt::format("{}", value); }

double code_of(std::string_view text) {
  std::uint64_t hash = text.size();
  for (const char c : text) hash = mix_bits(hash + static_cast<unsigned char>(c));
  return static_cast<double>(hash >> 11U);  // a double holds 53 bits
}

Axis text_axis(std::string name, std::string description, std::string key, std::string_view list) {
  Axis axis{std::move(name), std::move(description), std::move(key)};
  const auto ends_a_value = [](char c) { return c == '#' || c == ';' || (c >= 0 && c < ' '); };
  for (const std::string_view text : split(list, ',')) {
    if (text.empty() || text.find_first_of("'\"") == 0 || std::ranges::any_of(text, ends_a_value)) {
      throw InputError(fmt::format(
          "{} is no value. Give texts between commas, without quotes, # or semicolons.", in_quotes(text)));
    }
    axis.values.push_back(code_of(text));
    if (!axis.texts.emplace(axis.values.back(), text).second)
      throw InputError(fmt::format("the value {} is repeated. List it once.", in_quotes(text)));
  }
  return axis;
}

double count_points(std::span<const Axis> axes) {
  double count = 1;
  for (const Axis& axis : axes) count *= std::max(1.0, static_cast<double>(axis.values.size()));
  return count;
}

Points combinations_of(std::span<const Axis> axes) {
  Points points(static_cast<std::size_t>(count_points(axes)), axes.size());
  for (std::size_t index = 0; index < points.size(); ++index) {
    // The digits of the index pick the values, from the last axis to the first.
    for (std::size_t rest = index, i = axes.size(); i-- > 0;) {
      const std::vector<double>& values = axes[i].values;
      points[index][i] =
          values.empty() ? missing : values[std::exchange(rest, rest / values.size()) % values.size()];
    }
  }
  return points;
}

std::string describe_point(std::span<const Axis> axes, Point point) {
  std::string text;
  for (std::size_t i = 0; i < point.size(); ++i)
    text += fmt::format("{}{} = {}", i == 0 ? "" : ", ", axes[i].name, axes[i].spell(point[i]));
  return text;
}

}  // namespace monorun
