#include "base/values.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace monorun {
namespace {

// Digits, one comma, digits: a decimal comma, or two whole numbers.
bool may_be_decimal_comma(std::string_view word) {
  const auto parts = split(word, ',');
  return parts.size() == 2 && !parts[0].empty() &&
         parts[0].find_first_not_of("+-0123456789") == std::string_view::npos && !parts[1].empty() &&
         to_number(fmt::format("{}.{}", parts[0], parts[1]));
}

void append_sequence(std::string_view name, std::string_view arguments, Range range,
                     std::vector<double>& values) {
  const bool logarithmic = name == "logspace";
  const auto parts = split(arguments, ',');
  if ((!logarithmic && name != "linspace") || parts.size() != 3) {
    throw InputError(
        "write a sequence as linspace(first, last, count) or logspace(first, last, count), with decimal "
        "points.");
  }
  if (logarithmic && !(to_number(parts[0]).value_or(1) > 0 && to_number(parts[1]).value_or(1) > 0)) {
    throw InputError(
        "logspace takes the end values, not their exponents, so they must be above 0: logspace(1e-3, 1, 4).");
  }
  const double first = parse_real(parts[0], range);
  const double last = parse_real(parts[1], range);
  const std::uint64_t count =
      parse_whole(parts[2], first == last ? 1 : 2, static_cast<std::uint64_t>(most_listed_values));
  values.push_back(first);
  for (std::uint64_t i = 1; i < count; ++i) {
    const double share = static_cast<double>(i) / static_cast<double>(count - 1);
    values.push_back(i + 1 == count ? last
                                    : as_typed(logarithmic ? first * std::pow(last / first, share)
                                                           : std::lerp(first, last, share)));
  }
}

void append_numbers(std::string_view word, Range range, std::vector<double>& values) {
  if (word.ends_with(',')) word.remove_suffix(1);
  if (word.starts_with(',')) word.remove_prefix(1);
  if (word.empty()) return;
  if (word.find(':') != std::string_view::npos) {
    throw InputError(fmt::format(
        "{} is not a number. Write a sequence as linspace(first, last, count), as in linspace(0.5, 1, 6).",
        in_quotes(word)));
  }
  const auto parts = split(word, ',');
  if (may_be_decimal_comma(word)) {
    throw InputError(
        fmt::format("{0} could be one number or two. Write {1}.{2} for one, or {1}, {2} for two.",
                    in_quotes(word), parts[0], parts[1]));
  }
  for (const std::string_view part : parts) values.push_back(parse_real(part, range));
}

}  // namespace

double as_typed(double value, int digits) {
  return to_number(fmt::format("{:.{}e}", value, digits - 1)).value_or(value);
}

double parse_real(std::string_view text, Range range) {
  if (may_be_decimal_comma(text) && text.find(' ') == std::string_view::npos) {
    throw InputError(fmt::format(
        "{} has a comma. Give one number, with a decimal point in place of the comma.", in_quotes(text)));
  }
  const auto value = to_number(text);
  if (value && *value >= range.low && *value <= range.high) return *value + 0.0;  // -0 is 0
  const char* fault = value && std::isfinite(*value) ? "is out of range" : "is not a finite number";
  throw InputError(
      fmt::format("{} {}. Use a number from {:g} to {:g}.", in_quotes(text), fault, range.low, range.high));
}

std::uint64_t parse_whole(std::string_view text, std::uint64_t low, std::uint64_t high) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  bool is_whole = error == std::errc() && end == text.end();
  // 8e5 and 10.0 are whole, but 800.000 may mean thousands.
  const bool grouped = text.size() > 4 && text[text.size() - 4] == '.' && text.ends_with("000");
  if (const auto real = to_number(text);
      !is_whole && !grouped && real && *real >= 0 && *real <= 0x1p53 && *real == std::floor(*real)) {
    value = static_cast<std::uint64_t>(*real);
    is_whole = true;
  }
  if (is_whole && value >= low && value <= high) return value;
  throw InputError(fmt::format("{} {}. Use a whole number from {} to {}{}.", in_quotes(text),
                               is_whole ? "is out of range" : "will not do", low, high,
                               is_whole ? "" : ", without separators"));
}

std::vector<double> parse_list(std::string_view text, Range range) {
  if (text.starts_with('[') && text.ends_with(']')) text = text.substr(1, text.size() - 2);
  const std::string lower = lower_case(text);
  std::vector<double> values;
  for (text = trim(lower); !text.empty(); text = trim(text)) {
    if (values.size() > static_cast<std::size_t>(most_listed_values))
      throw InputError(fmt::format("the limit is {:.0f} values. Use fewer.", most_listed_values));
    if (text.starts_with(',')) text = trim(text.substr(1));
    const std::size_t open = text.starts_with('l') ? text.find('(') : std::string_view::npos;
    const std::size_t end = open == std::string_view::npos ? text.find_first_of(" \t") : text.find(')');
    if (open != std::string_view::npos) {
      append_sequence(trim(text.substr(0, open)),
                      end == std::string_view::npos ? "" : text.substr(open + 1, end - open - 1), range,
                      values);
    } else {
      append_numbers(text.substr(0, end), range, values);
    }
    text.remove_prefix(end == std::string_view::npos ? text.size() : end + 1);
  }
  if (values.empty()) throw InputError("there is no value. Give one or more numbers.");
  std::vector<double> sorted = values;
  std::ranges::sort(sorted);
  if (const auto twice = std::ranges::adjacent_find(sorted); twice != sorted.end()) {
    throw InputError(fmt::format(
        "the value {} is repeated. List it once, and raise study.replicates to repeat it.", *twice));
  }
  return values;
}

double parse_bytes(std::string_view text) {
  const std::string lower = lower_case(text);
  const std::size_t unit_start = std::min(lower.find_first_of("kmgt"), lower.size());
  const std::string unit = unit_start == lower.size() ? "m" : lower.substr(unit_start);
  const auto amount = to_number(trim(std::string_view(lower).substr(0, unit_start)));
  if (!amount || !(*amount > 0 && *amount < 1e12) ||
      (unit.size() > 1 && unit.substr(1) != "b" && unit.substr(1) != "ib")) {
    throw InputError(fmt::format("{} is no amount of memory. Write it as 512M or 2G.", in_quotes(text)));
  }
  return std::ldexp(*amount, 10 * static_cast<int>(1 + std::string_view("kmgt").find(unit[0])));
}

}  // namespace monorun
