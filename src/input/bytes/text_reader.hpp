#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/bytes/bytes.hpp"
#include "input/bytes/encoding.hpp"

namespace monorun {

// So many lines in a row may hold no data. A small packed file could else keep a reader busy for minutes.
inline constexpr std::size_t most_idle_lines = 10'000'000;

// The lines of a text with any line ends, as UTF-8 and in bounded memory.
class TextReader {
 public:
  TextReader(std::unique_ptr<Bytes> bytes, std::size_t longest_line);

  // Valid until the next call.
  std::optional<std::string_view> next_line();

  // Offers the whole lines that are at hand to read(lines), which takes some off their start and counts them.
  template <class Read>
  void offer_lines(Read read) {
    std::string_view lines = rest_.substr(0, rest_.rfind('\n') + 1);
    const std::size_t offered = lines.size();
    line_number_ += read(lines);
    if (lines.size() < offered) blank_lines_ = 0;
    rest_.remove_prefix(offered - lines.size());
  }

  [[nodiscard]] const std::string& name() const { return bytes_->name(); }
  [[nodiscard]] std::size_t line_number() const { return line_number_; }
  // The whole text's size over that of the lines so far, or 0 if it is not known.
  [[nodiscard]] double size_ratio() const {
    return static_cast<double>(stated_size_) / static_cast<double>(bytes_read_ - rest_.size() + 1);
  }
  // Whether the text stopped in the middle of the latest line.
  [[nodiscard]] bool lacks_line_end() const { return lacks_line_end_; }

 private:
  bool refill();

  std::unique_ptr<Bytes> bytes_;
  std::uint64_t stated_size_ = bytes_->stated_size();
  std::uint64_t bytes_read_ = 0;
  std::size_t longest_line_;
  std::vector<char> buffer_;
  std::string_view rest_;
  std::size_t line_number_ = 0;
  std::size_t blank_lines_ = 0;  // in a row
  bool after_return_ = false;
  bool lacks_line_end_ = false;
};

}  // namespace monorun
