#include "base/wording.hpp"

#include <algorithm>
#include <cctype>
#include <utility>

#include "base/text.hpp"

namespace monorun {
namespace {

constexpr std::array<std::string_view, 9> switches{"as-path",    "by-state",     "details",
                                                   "increments", "log",          "lon-lat",
                                                   "overwrite",  "remove-drift", "velocity"};

constexpr std::array<std::pair<std::string_view, std::string_view>, 5> results_in_words{{
    {"A_corrected", "the corrected A"},
    {"A_star", "the paper's A*"},
    {"A_without_jumps", "the A without jumps"},
    {"A_upper_bound", "an upper bound"},
    {"exponent", "the exponent"},
}};

std::string spell_option(Audience audience, std::string_view name, std::string_view value) {
  if (audience == Audience::command_line || audience == Audience::report)
    return fmt::format("--{}{}{}", name, value.empty() ? "" : " ", value);
  const std::string keyword = replace_all(name, "-", "_");
  const std::string_view quote =
      value.empty() || (value.starts_with('{') && value.ends_with('}')) ? "" : "\"";
  const std::string literal = fmt::format("{0}{1}{0}", quote, value);
  if (audience != Audience::library)
    return keyword + "=" + (std::ranges::count(switches, name) > 0 ? "True" : literal);
  if (name == "per-track") return "track_D";
  return value.empty() ? keyword : keyword + " = " + literal;
}

std::string spell_mark(Audience audience, std::string_view mark, bool starts_sentence) {
  const std::string_view name = mark.substr(0, mark.find('='));
  const std::string_view value = mark.substr(std::min(mark.size(), name.size() + 1));
  for (const auto& [result, words] : results_in_words) {
    if (name != result) continue;
    if (audience != Audience::report) return std::string(name);
    std::string text(value.empty() ? words : value);
    if (starts_sentence) text[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(text[0])));
    return text;
  }
  return spell_option(audience, name, value);
}

std::string spell_marks(Audience audience, std::string_view format) {
  std::string text;
  while (!format.empty()) {
    const bool is_mark =
        format.size() > 2 && format[0] == '<' && std::isalpha(static_cast<unsigned char>(format[1])) != 0;
    const std::size_t end = is_mark ? format.find('>') : std::string_view::npos;
    if (end == std::string_view::npos) {
      text += format[0];
      format.remove_prefix(1);
    } else {
      text += spell_mark(audience, format.substr(1, end - 1), text.empty() || text.ends_with(". "));
      format.remove_prefix(end + 1);
    }
  }
  const bool is_typeset = audience == Audience::report || audience == Audience::notebook;
  return is_typeset ? replace_all(text, " +- ", " ± ") : text;
}

}  // namespace

void Message::word(Audience audience, fmt::string_view format, fmt::format_args arguments) {
  texts_[static_cast<std::size_t>(audience)] =
      fmt::vformat(spell_marks(audience, {format.data(), format.size()}), arguments);
}

Message Message::option(std::string_view name, std::string_view value) {
  Message message;
  for (std::size_t i = 0; i < audiences.size(); ++i)
    message.texts_[i] = spell_option(audiences[i], name, value);
  return message;
}

Message Message::joined(std::span<const Message> parts, std::string_view separator) {
  Message all;
  for (std::size_t i = 0; i < audiences.size(); ++i) {
    for (const Message& part : parts)
      (all.texts_[i] += &part == parts.data() ? "" : separator) += part.texts_[i];
  }
  return all;
}

Message Message::first_sentence() const {
  Message first = *this;
  for (std::string& text : first.texts_) {
    if (const std::size_t end = text.find(". "); end != std::string::npos) text.resize(end + 1);
  }
  return first;
}

InputError::InputError(const Message& message)
    : std::invalid_argument(message.text(Audience::command_line)),
      message_(std::make_shared<const Message>(message)) {}

Message InputError::message() const { return message_ ? *message_ : Message("{}", what()); }

}  // namespace monorun
