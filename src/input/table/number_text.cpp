#include "input/table/number_text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "input/bytes/encoding.hpp"

namespace monorun {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Takes the separators out of 1,234,567. False if they stand anywhere else.
bool remove_grouping(std::string& text, char separator) {
  const std::size_t start = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
  std::size_t at = text.find(separator);
  if (at == std::string::npos) return true;
  if (at == start || at > start + 3 || text[start] == '0' || !std::all_of(&text[start], &text[at], is_digit))
    return false;
  for (; at < text.size() && text[at] == separator; at += 3) {
    text.erase(at, 1);
    if (std::min(text.find_first_not_of("0123456789", at), text.size()) != at + 3) return false;
  }
  return text.find(separator) == std::string::npos;
}

std::optional<double> unusual_number(std::string_view cell, Decimal decimal) {
  if (marks_missing(cell)) return missing;
  if (cell.size() > 400) return std::nullopt;
  const bool is_ascii =
      std::ranges::all_of(cell, [](char c) { return static_cast<unsigned char>(c) < 0x80; });
  std::string text = is_ascii ? std::string(cell) : std::string(trim(plain_punctuation(cell)));
  for (const char separator : {decimal == Decimal::point ? ',' : '.', ' ', '\''}) {
    if (!remove_grouping(text, separator)) return std::nullopt;
  }
  for (char& c : text) c = c == ',' ? '.' : (c == 'D' || c == 'd' ? 'e' : c);
  // Fortran drops the letter before an exponent of three digits.
  if (const std::size_t sign = text.size() - 4; text.size() > 6 && (text[sign] == '-' || text[sign] == '+') &&
                                                is_digit(text[sign - 1]) && text.find('.') < 3) {
    text.insert(sign, 1, 'e');
  }
  return text.empty() ? missing : to_number(text);
}

}  // namespace

bool marks_missing(std::string_view cell) {
  static constexpr std::array<std::string_view, 18> marks{
      "",    "na",   "n/a", "nan",  "-nan",    "+nan", "-nan(ind)", "null", "none",
      "nat", "#n/a", "#nv", "<na>", "missing", "-",    "--",        "?",    "."};
  return cell.size() < 10 && (cell.empty() || !is_digit(cell.back())) &&
         std::ranges::find(marks, lower_case(cell)) != marks.end();
}

std::optional<double> cell_number(std::string_view cell, Decimal decimal) {
  std::array<char, 32> copy;
  std::string_view plain = cell;
  if (decimal == Decimal::comma) {
    if (cell.size() > copy.size() || cell.find('.') != std::string_view::npos)
      return unusual_number(cell, decimal);
    std::ranges::replace_copy(cell, copy.begin(), ',', '.');
    plain = {copy.data(), cell.size()};
  }
  double value = 0;
  const auto [end, error] = std::from_chars(plain.begin(), plain.end(), value);
  if (error == std::errc() && end == plain.end()) [[likely]]
    return value;
  return unusual_number(cell, decimal);
}

}  // namespace monorun
