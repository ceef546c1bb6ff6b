#pragma once

#include <algorithm>
#include <string_view>

#include "input/bytes/encoding.hpp"

namespace monorun {

// Takes the pieces of a date or a time off the start of a text.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}

  [[nodiscard]] bool at_end() const { return rest_.empty(); }
  [[nodiscard]] std::size_t left() const { return rest_.size(); }

  bool take(std::string_view word) {
    const bool found = rest_.starts_with(word);
    if (found) rest_.remove_prefix(word.size());
    return found;
  }

  bool take(char c) {
    const bool found = !at_end() && rest_[0] == c;
    if (found) rest_.remove_prefix(1);
    return found;
  }

  [[gnu::always_inline, gnu::flatten]] std::string_view any_of(std::string_view marks) {
    return take_while([&](char c) { return std::ranges::find(marks, c) != marks.end(); });
  }

  std::string_view letters() { return take_while(is_word_byte); }
  std::string_view all_digits() {
    return take_while([](char c) { return c >= '0' && c <= '9'; });
  }

  // -1 unless there are that many digits.
  int digits(std::size_t fewest, std::size_t most) {
    int value = 0;
    std::size_t count = 0;
    for (; count < most && at_digit(); ++count, rest_.remove_prefix(1)) value = 10 * value + (rest_[0] - '0');
    return count >= fewest ? value : -1;
  }

  double fraction() {
    if (!take('.') && !take(',')) return 0;
    double numerator = 0;
    double denominator = 1;
    for (; at_digit(); rest_.remove_prefix(1)) {
      if (denominator > 1e15) continue;
      numerator = 10 * numerator + (rest_[0] - '0');
      denominator *= 10;
    }
    return numerator / denominator;
  }

 private:
  [[nodiscard]] bool at_digit() const { return !at_end() && rest_[0] >= '0' && rest_[0] <= '9'; }

  template <class Test>
  std::string_view take_while(Test test) {
    std::size_t count = 0;
    while (count < rest_.size() && test(rest_[count])) ++count;
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  std::string_view rest_;
};

}  // namespace monorun
