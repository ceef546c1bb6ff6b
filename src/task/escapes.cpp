#include "task/escapes.hpp"

#include <fmt/format.h>

#include <cctype>

namespace monorun {

std::string escape_markdown(std::string_view text) {
  std::string escaped;
  for (const char c : text)
    (escaped += std::ispunct(static_cast<unsigned char>(c)) != 0 ? "\\" : "") += c == '\n' ? ' ' : c;
  return escaped;
}

// Each sign that LaTeX reads as a command, or joins into another.
std::string escape_latex(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (std::string_view(R"(\{}_^~<>|"`$&#%[*)").find(c) != std::string_view::npos) {
      escaped += fmt::format(R"(\texttt{{\char{}}})", static_cast<int>(c));
    } else {
      (escaped += c >= 0 && c < ' ' ? ' ' : c) += c == '-' ? "{}" : "";
    }
  }
  return escaped;
}

}  // namespace monorun
