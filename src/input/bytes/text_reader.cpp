#include "input/bytes/text_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "input/bytes/decoded_text.hpp"

namespace monorun {

constexpr std::size_t chunk_size = 1U << 18U;

TextReader::TextReader(std::unique_ptr<Bytes> bytes, std::size_t longest_line)
    : bytes_(as_text(std::move(bytes))), longest_line_(longest_line) {}

// Appends a chunk to the unfinished line, with each line end turned into one line feed.
bool TextReader::refill() {
  const std::size_t kept = rest_.size();
  const std::size_t from = kept > 0 ? static_cast<std::size_t>(rest_.data() - buffer_.data()) : 0;
  // Some processors copy several times as slowly to a place just past the start of a page.
  constexpr std::size_t page = 4096;
  buffer_.resize(std::max(buffer_.size(), kept + chunk_size + page));
  char* const start =
      buffer_.data() + (page - reinterpret_cast<std::uintptr_t>(&buffer_[kept]) % page) % page;
  std::memmove(start, &buffer_[from], kept);
  const std::span chunk(start + kept, bytes_->read({start + kept, chunk_size}));
  bytes_read_ += chunk.size();
  std::size_t length = chunk.size();
  if (after_return_ || std::memchr(chunk.data(), '\r', length) != nullptr) {
    length = 0;
    for (const char c : chunk) {
      chunk[length] = c == '\r' ? '\n' : c;
      // CR CR LF is what writing CR LF in Windows' text mode leaves.
      length += after_return_ && (c == '\n' || c == '\r') ? 0 : 1;
      after_return_ = c == '\r';
    }
  }
  rest_ = {start, kept + length};
  return !chunk.empty();
}

std::optional<std::string_view> TextReader::next_line() {
  std::size_t end = rest_.find('\n');
  while (end == std::string_view::npos && rest_.size() <= longest_line_) {
    const std::size_t searched = rest_.size();
    if (!refill()) break;
    end = rest_.find('\n', searched);
  }
  if (rest_.empty() || rest_ == "\x1a") return std::nullopt;  // DOS ends a file with that byte
  ++line_number_;
  const std::string_view line = rest_.substr(0, end);
  if (line.size() > longest_line_) {
    throw InputError(fmt::format(
        "{}, line {} is longer than {}, which is the limit. Put each record on a line of its own.", name(),
        line_number_, format_bytes(static_cast<double>(longest_line_))));
  }
  blank_lines_ = line.find_first_not_of(" \t") == std::string_view::npos ? blank_lines_ + 1 : 0;
  if (blank_lines_ > most_idle_lines) {
    throw InputError(
        fmt::format("{} has over {} blank lines in a row from line {} on, which is the limit. Remove them.",
                    name(), most_idle_lines, line_number_ - most_idle_lines));
  }
  lacks_line_end_ = end == std::string_view::npos;
  rest_.remove_prefix(line.size() + (lacks_line_end_ ? 0 : 1));
  return line;
}

}  // namespace monorun
