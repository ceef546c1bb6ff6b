#include "equations/line.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"

namespace monorun::equations {
namespace {

constexpr std::size_t shown_before = 60;
constexpr std::size_t shown_after = 40;

bool continues_character(char byte) { return static_cast<unsigned char>(byte) >> 6U == 2; }

[[noreturn]] void refuse_at(const Line& line, std::size_t at, std::string_view fault) {
  std::string text = fmt::format("{} = {}", line.key, line.value);
  std::ranges::replace_if(
      text, [](unsigned char byte) { return byte < ' ' || byte == 127; }, ' ');
  at = std::min(at, text.size());
  std::size_t first = at > shown_before ? at - shown_before : 0;
  std::size_t end = std::min(text.size(), at + shown_after);
  while (first < at && continues_character(text[first])) ++first;
  while (end > at && continues_character(text[end])) --end;
  const std::string before = (first > 0 ? "..." : "") + text.substr(first, at - first);
  throw InputError(fmt::format("{}: {}\n  {}{}{}\n  {:>{}}", line.place, fault, before,
                               text.substr(at, end - at), end < text.size() ? "..." : "", '^',
                               before.size() + 1 - std::ranges::count_if(before, continues_character)));
}

}  // namespace

void refuse(const Line& line, std::size_t at, std::string_view fault) {
  refuse_at(line, line.key.size() + 3 + at, fault);
}

void refuse_key(const Line& line, std::string_view fault) { refuse_at(line, 0, fault); }

}  // namespace monorun::equations
