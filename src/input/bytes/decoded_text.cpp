#include "input/bytes/decoded_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "base/wording.hpp"
#include "input/bytes/encoding.hpp"
#include "input/bytes/other_formats.hpp"

namespace monorun {
namespace {

using namespace std::string_view_literals;

class DecodedText : public Bytes {
 public:
  // `wide` names a form of UTF-16 or UTF-32, or is null.
  DecodedText(std::unique_ptr<Bytes> bytes, const char* wide)
      : Bytes(bytes->name()), bytes_(std::move(bytes)), wide_(wide) {}

  [[nodiscard]] std::uint64_t stated_size() const override {
    return wide_ == nullptr ? bytes_->stated_size() : 0;
  }
  [[nodiscard]] bool is_decoded() const override { return true; }

 private:
  std::size_t read_some(std::span<char> buffer) override {
    if (position_ == decoded_.size()) {
      const std::string_view chunk(buffer.data(), wide_ == nullptr ? bytes_->read(buffer) : 0);
      if (wide_ == nullptr && is_ascii(chunk)) return chunk.size();
      decoded_ = wide_ == nullptr ? to_utf8(with_last_word_whole(chunk)) : next_wide_chunk();
      position_ = 0;
    }
    const std::size_t count = decoded_.copy(buffer.data(), buffer.size(), position_);
    position_ += count;
    return count;
  }

  std::string with_last_word_whole(std::string_view chunk) {
    constexpr std::size_t longest_word = 1U << 20U;  // no reader takes a longer line
    std::string bytes(chunk);
    for (char next = 0; is_word_byte(bytes.back()) && bytes.size() < chunk.size() + longest_word &&
                        bytes_->read({&next, 1}) == 1;)
      bytes += next;
    return bytes;
  }

  std::string next_wide_chunk() {
    std::string_view rest = bytes_->peek(1U << 16U);
    std::string chunk(rest);
    std::string text = take_decoded(rest, wide_);
    if (text.empty() && !rest.empty())
      throw InputError(fmt::format("{} is truncated or damaged {} text. Save it again.", name(), wide_));
    bytes_->read(std::span(chunk).first(chunk.size() - rest.size()));
    return text;
  }

  std::unique_ptr<Bytes> bytes_;
  const char* wide_;
  std::string decoded_;
  std::size_t position_ = 0;
};

// Without a mark, UTF-16 shows by a zero in every other byte.
const char* wide_encoding(std::string_view start) {
  for (const auto& [mark, encoding] : {std::pair("\xff\xfe\0\0"sv, "UTF-32LE"),
                                       {"\0\0\xfe\xff"sv, "UTF-32BE"},
                                       {"\xff\xfe"sv, "UTF-16LE"},
                                       {"\xfe\xff"sv, "UTF-16BE"}}) {
    if (start.starts_with(mark)) return encoding;
  }
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == '\0' ? 1 : 0;
  if (3 * std::max(zeros[0], zeros[1]) <= start.size() || std::min(zeros[0], zeros[1]) > 0) return nullptr;
  return zeros[0] == 0 ? "UTF-16LE" : "UTF-16BE";
}

void refuse_binary(const std::string& name, std::string_view start) {
  const auto controls = std::ranges::count_if(
      start, [](char c) { return c >= 0 && c < ' ' && (c < '\t' || c > '\r') && c != '\x1a'; });
  if (static_cast<std::size_t>(controls) * 50 <= start.size()) return;
  if (name.ends_with(".tpr")) {
    throw InputError(
        Message("{0} is a GROMACS run input file, which holds no trajectory. Give the .xtc or .trr file, and "
                "add <topology={0}>.",
                name));
  }
  if (name.ends_with(".edr")) {
    throw InputError(
        fmt::format("{} is a GROMACS energy file. Export a quantity with `gmx energy -f {}`, and give the "
                    ".xvg file that it writes.",
                    name, shell_word(name)));
  }
  throw InputError(fmt::format("{} is a binary file, not text. Save it as plain text.", name));
}

}  // namespace

std::unique_ptr<Bytes> as_text(std::unique_ptr<Bytes> bytes) {
  if (bytes->is_decoded()) return bytes;
  refuse_other_formats(bytes->name(), bytes->peek(512));
  const char* const wide = wide_encoding(bytes->peek(512));
  const auto skip_marks = [&] {
    for (std::array<char, 3> mark{}; bytes->peek(3) == "\xef\xbb\xbf";) bytes->read(mark);
  };
  skip_marks();  // else a mark would count as part of the first word
  bytes = std::make_unique<DecodedText>(std::move(bytes), wide);
  skip_marks();
  refuse_binary(bytes->name(), bytes->peek(512));
  return bytes;
}

}  // namespace monorun
