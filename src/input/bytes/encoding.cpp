#include "input/bytes/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "input/bytes/other_formats.hpp"

namespace monorun {
namespace {

using namespace std::string_view_literals;

class Converter {
 public:
  Converter(const char* to, const char* from) : handle_(iconv_open(to, from)) {
    if (reinterpret_cast<std::intptr_t>(handle_) == -1)
      throw std::runtime_error(fmt::format("This system cannot convert {} to {}.", from, to));
  }
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() { iconv_close(handle_); }

  // Converts up to the first invalid or incomplete character, and takes that much off the input.
  std::string convert(std::string_view& input) const {
    std::string output(4 * input.size(), '\0');
    char* from = const_cast<char*>(input.data());  // iconv does not write to it
    char* to = output.data();
    std::size_t left = input.size();
    std::size_t room = output.size();
    if (left > 0) iconv(handle_, &from, &left, &to, &room);
    input.remove_prefix(input.size() - left);
    output.resize(output.size() - room);
    return output;
  }

 private:
  iconv_t handle_;
};

class WideText : public Bytes {
 public:
  WideText(std::unique_ptr<Bytes> wide, const char* encoding)
      : Bytes(wide->name()), wide_(std::move(wide)), encoding_(encoding), converter_("UTF-8", encoding) {}

 private:
  std::size_t read_some(std::span<char> buffer) override {
    if (position_ == converted_.size()) {
      std::string_view input = wide_->peek(1U << 16U);
      std::string consumed(input);
      converted_ = converter_.convert(input);
      if (converted_.empty() && !input.empty())
        throw InputError(
            fmt::format("{} is truncated or damaged {} text. Save it again.", name(), encoding_));
      wide_->read(std::span(consumed).first(consumed.size() - input.size()));
      position_ = 0;
    }
    const std::size_t count = converted_.copy(buffer.data(), buffer.size(), position_);
    position_ += count;
    return count;
  }

  std::unique_ptr<Bytes> wide_;
  const char* encoding_;
  Converter converter_;
  std::string converted_;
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
  if (static_cast<std::size_t>(controls) * 50 > start.size())
    throw InputError(fmt::format("{} is a binary file, not text. Save it as plain text.", name));
}

}  // namespace

std::unique_ptr<Bytes> as_text(std::unique_ptr<Bytes> bytes) {
  refuse_other_formats(bytes->name(), bytes->peek(512));
  if (const char* encoding = wide_encoding(bytes->peek(512)))
    bytes = std::make_unique<WideText>(std::move(bytes), encoding);
  for (std::array<char, 3> mark{}; bytes->peek(3) == "\xef\xbb\xbf";) bytes->read(mark);
  refuse_binary(bytes->name(), bytes->peek(512));
  return bytes;
}

std::string to_utf8(std::string_view text) {
  if (std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 0x80; }))
    return std::string(text);
  static const Converter from_utf8("UTF-32LE", "UTF-8");
  static const Converter from_windows("UTF-8", "WINDOWS-1252");
  std::string_view rest = text;
  from_utf8.convert(rest);
  if (rest.empty()) return std::string(text);
  std::string converted = from_windows.convert(text);
  while (!text.empty()) {  // five bytes of the code page are unassigned
    text.remove_prefix(1);
    converted += "?" + from_windows.convert(text);
  }
  return converted;
}

std::string plain_punctuation(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 11> replacements{{{"\u00a0", " "},
                                                                                        {"\u202f", " "},
                                                                                        {"\u2009", " "},
                                                                                        {"\u200b", ""},
                                                                                        {"\ufeff", ""},
                                                                                        {"\u2212", "-"},
                                                                                        {"\u2013", "-"},
                                                                                        {"\u201c", "\""},
                                                                                        {"\u201d", "\""},
                                                                                        {"\u2018", "'"},
                                                                                        {"\u2019", "'"}}};
  std::string plain = to_utf8(text);
  for (const auto& [from, to] : replacements) plain = replace_all(plain, from, to);
  // The full-width forms of + to 9, from East Asian keyboards.
  for (std::size_t at = 0; (at = plain.find("\xef\xbc", at)) != std::string::npos; ++at) {
    const int ascii = static_cast<unsigned char>(plain[at + 2]) - 0x60;
    if (ascii >= '+' && ascii <= '9') plain.replace(at, 3, 1, static_cast<char>(ascii));
  }
  return plain;
}

}  // namespace monorun
