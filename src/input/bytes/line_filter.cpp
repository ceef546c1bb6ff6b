#include "input/bytes/line_filter.hpp"

#include <algorithm>

#include "input/bytes/text_reader.hpp"

namespace monorun {
namespace {

class RewrittenLines : public Bytes {
 public:
  RewrittenLines(std::unique_ptr<Bytes> text, std::size_t longest_line,
                 std::function<std::string(std::string_view)> rewrite)
      : Bytes(text->name()), reader_(std::move(text), longest_line), rewrite_(std::move(rewrite)) {}

  [[nodiscard]] bool is_decoded() const override { return true; }

 private:
  std::size_t read_some(std::span<char> buffer) override {
    if (position_ == line_.size()) {
      const auto line = reader_.next_line();
      if (!line) return 0;
      line_ = rewrite_(*line) + (reader_.lacks_line_end() ? "" : "\n");
      position_ = 0;
    }
    const std::size_t count = line_.copy(buffer.data(), buffer.size(), position_);
    position_ += count;
    return count;
  }

  TextReader reader_;
  std::function<std::string(std::string_view)> rewrite_;
  std::string line_;
  std::size_t position_ = 0;
};

}  // namespace

std::vector<std::string> peek_lines(Bytes& text, std::size_t bytes) {
  std::string_view rest = text.peek(bytes);
  if (rest.size() == bytes) rest = rest.substr(0, rest.find_last_of("\r\n") + 1);
  std::vector<std::string> lines;
  while (!rest.empty()) {
    const auto* end = std::ranges::find_if(rest, [](char c) { return c == '\r' || c == '\n'; });
    lines.emplace_back(rest.begin(), end);
    rest = {end, rest.end()};
    rest.remove_prefix(std::min(rest.find_first_not_of('\r'), rest.size()));
    if (rest.starts_with('\n')) rest.remove_prefix(1);
  }
  return lines;
}

std::unique_ptr<Bytes> with_lines_rewritten(std::unique_ptr<Bytes> text, std::size_t longest_line,
                                            std::function<std::string(std::string_view)> rewrite) {
  return std::make_unique<RewrittenLines>(std::move(text), longest_line, std::move(rewrite));
}

}  // namespace monorun
