#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

namespace monorun {

// Reads lines that hold one number, many at once. Their ends are found first, so that no line waits for the
// one before.
class ShortNumbers {
 public:
  static constexpr std::size_t bytes_at_once = 2048;

  // Takes the lines that end in the first `bytes_at_once` of the text. `before` bytes before it may be read.
  ShortNumbers(std::string_view text, std::size_t before, char decimal_mark);

  // NaN, unless the line is an optional minus and at most 16 bytes: digits, which may have one decimal mark
  // after the first. Lines that are near the start of the memory may be NaN too.
  [[nodiscard]] std::span<double> numbers() { return std::span(numbers_).first(count_); }
  // Where a line starts. The one past the last is the rest of the text.
  [[nodiscard]] std::size_t start(std::size_t line) const { return starts_[line]; }

 private:
  static constexpr std::size_t room = bytes_at_once + 16;  // whole vectors are written

  std::array<std::uint32_t, room> starts_;
  std::array<double, room> numbers_;
  std::size_t count_;
};

}  // namespace monorun
