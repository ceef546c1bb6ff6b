#include "task/axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"

namespace monorun {

std::string Axis::spell(double value) const { return is_text() ? texts.at(value) : fmt::format("{}", value); }

std::string Axis::spell_all() const {
  std::string text;
  for (const double value : values) (text += text.empty() ? "" : ", ") += spell(value);
  return text;
}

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

std::string describe_point(std::span<const Axis> axes, Point point) {
  std::string text;
  for (std::size_t i = 0; i < point.size(); ++i)
    text += fmt::format("{}{} = {}", i == 0 ? "" : ", ", axes[i].name, axes[i].spell(point[i]));
  return text;
}

}  // namespace monorun
