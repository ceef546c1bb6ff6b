#pragma once

#include <fmt/format.h>

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>

#include "base/errors.hpp"

namespace monorun {

// Who reads a message. Each has its own way to write options and results.
enum class Audience { command_line, python, notebook, library, report };
inline constexpr std::array audiences{Audience::command_line, Audience::python, Audience::notebook,
                                      Audience::library, Audience::report};

class Message;

template <class Argument>
using Formatted = std::conditional_t<std::is_same_v<Argument, Message>, std::string, Argument>;
template <class... Arguments>
using MessageFormat = fmt::format_string<Formatted<Arguments>...>;

// A text for the user, worded for every audience. Its format is that of {fmt}, with these marks:
//
//   <k-max>, <scale=finest>, <v={}>   an option, and its value
//   <A_corrected>, <A_star=A*>        a result, which the report names in its usual words, or in these
//   +-                                the sign before an error
//
// Only the format has marks, so users' text in the arguments stays as it is. An argument may be a Message.
class Message {
 public:
  Message() = default;

  template <class... Arguments>
  explicit Message(MessageFormat<Arguments...> format, const Arguments&... arguments) {
    for (const Audience audience : audiences)
      word(audience, format, fmt::make_format_args(argument_for(audience, arguments)...));
  }

  // For an option whose name is known only at run time.
  static Message option(std::string_view name, std::string_view value = "");
  static Message joined(std::span<const Message> parts, std::string_view separator);

  [[nodiscard]] const std::string& text(Audience audience) const {
    return texts_[static_cast<std::size_t>(audience)];
  }
  [[nodiscard]] Message first_sentence() const;

 private:
  template <class Argument>
  static const Argument& argument_for(Audience /*audience*/, const Argument& argument) {
    return argument;
  }
  static const std::string& argument_for(Audience audience, const Message& part) {
    return part.text(audience);
  }

  void word(Audience audience, fmt::string_view format, fmt::format_args arguments);

  std::array<std::string, audiences.size()> texts_;
};

// Puts the place, such as a key, an option or a file, before the message of an InputError.
template <class Place, class Work>
auto naming(const Place& place, Work work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(Message("{}: {}", place, error.message()));
  }
}

}  // namespace monorun
