#include "analysis/printout.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/text.hpp"

namespace monorun {
namespace {

std::vector<std::string_view> wrapped(std::string_view text) {
  constexpr std::size_t room = 86;
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    std::size_t end = text.size() <= room ? text.size() : text.rfind(' ', room);
    if (end == std::string_view::npos) end = std::min(text.find(' '), text.size());
    lines.push_back(text.substr(0, end));
    text = trim(text.substr(end));
  }
  return lines;
}

}  // namespace

std::string labelled(std::string_view label, std::string_view text) {
  std::string lines;
  for (const std::string_view line : wrapped(text))
    lines += fmt::format("{:<14}{}\n", lines.empty() ? label : "", line);
  return lines;
}

std::string Printout::for_terminal() const {
  std::string all;
  for (const auto& [label, text, drawing] : parts_)
    all += labelled(label, text.text(Audience::command_line)) + drawing;
  return all;
}

std::vector<std::pair<std::string, std::string>> Printout::rows(Audience audience) const {
  std::vector<std::pair<std::string, std::string>> rows;
  for (const Part& part : parts_) {
    const std::string text = fmt::format("{}", fmt::join(wrapped(part.text.text(audience)), "\n"));
    if (!part.label.empty()) {
      rows.emplace_back(part.label, text);
    } else if (!text.empty()) {
      rows.back().second += "\n" + text;
    }
  }
  return rows;
}

}  // namespace monorun
