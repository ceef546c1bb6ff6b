#include "input/bytes/bytes.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <cstring>
#include <system_error>
#include <vector>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace monorun {
namespace {

[[noreturn]] void refuse_size(const std::string& name) {
  throw InputError(
      fmt::format("{} holds over {}, which is the limit. Cut out the columns or rows that you need.", name,
                  format_bytes(static_cast<double>(most_unpacked_bytes))));
}

class FileBytes : public Bytes {
 public:
  explicit FileBytes(const std::string& path)
      : Bytes(path == "-" ? "standard input" : path),
        file_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (file_ < 0) fail();
  }
  ~FileBytes() override { close(file_); }

  [[nodiscard]] std::uint64_t stated_size() const override {
    struct stat status {};
    return fstat(file_, &status) == 0 ? static_cast<std::uint64_t>(status.st_size) : 0;
  }

 private:
  std::size_t read_some(std::span<char> buffer) override {
    while (true) {
      const ssize_t count = ::read(file_, buffer.data(), buffer.size());
      if (count >= 0) return static_cast<std::size_t>(count);
      if (errno != EINTR) fail();
    }
  }

  [[noreturn]] void fail() const {
    const std::string reason = std::generic_category().message(errno);
    throw AccessError(fmt::format("Cannot read {}: {}. Check the file's name.", name(), reason));
  }

  int file_;
};

class MemoryBytes : public Bytes {
 public:
  MemoryBytes(std::string name, std::string content) : Bytes(std::move(name)), content_(std::move(content)) {}

 private:
  std::size_t read_some(std::span<char> buffer) override {
    const std::size_t count = content_.copy(buffer.data(), buffer.size(), position_);
    position_ += count;
    return count;
  }

  std::string content_;
  std::size_t position_ = 0;
};

class GzipBytes : public Bytes {
 public:
  explicit GzipBytes(std::unique_ptr<Bytes> packed) : Bytes(packed->name()), packed_(std::move(packed)) {
    if (inflateInit2(&stream_, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  ~GzipBytes() override { inflateEnd(&stream_); }

 private:
  std::size_t read_some(std::span<char> buffer) override {
    const auto room = static_cast<uInt>(std::min<std::size_t>(buffer.size(), 1U << 30U));
    stream_.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream_.avail_out = room;
    while (stream_.avail_out == room) {
      if (stream_.avail_in == 0) {
        stream_.next_in = reinterpret_cast<Bytef*>(input_.data());
        stream_.avail_in = static_cast<uInt>(packed_->read(input_));
      }
      if (stream_.avail_in == 0 && between_members_) return 0;
      const int status = inflate(&stream_, Z_NO_FLUSH);
      between_members_ = status == Z_STREAM_END;  // files joined with cat have several
      if (between_members_) {
        inflateReset(&stream_);
      } else if (status != Z_OK) {
        throw InputError(fmt::format("{} is a {} gzip file. Copy or pack it again.", name(),
                                     status == Z_BUF_ERROR ? "truncated" : "damaged"));
      }
    }
    unpacked_ += room - stream_.avail_out;
    if (unpacked_ > most_unpacked_bytes) refuse_size(name());
    return room - stream_.avail_out;
  }

  std::unique_ptr<Bytes> packed_;
  std::vector<char> input_ = std::vector<char>(1U << 16U);
  z_stream stream_{};
  std::uint64_t unpacked_ = 0;
  bool between_members_ = false;
};

std::unique_ptr<Bytes> unpacked(std::unique_ptr<Bytes> bytes) {
  if (bytes->peek(2) == "\x1f\x8b") return std::make_unique<GzipBytes>(std::move(bytes));
  return bytes;
}

}  // namespace

std::size_t Bytes::read(std::span<char> buffer) {
  std::size_t filled = ahead_.copy(buffer.data(), buffer.size());
  ahead_.erase(0, filled);
  for (std::size_t count = 1; filled < buffer.size() && count > 0; filled += count)
    count = read_some(buffer.subspan(filled));
  return filled;
}

std::string_view Bytes::peek(std::size_t count) {
  if (ahead_.size() < count) {
    std::string longer(count, '\0');
    longer.resize(read(longer));
    ahead_ = std::move(longer);
  }
  return std::string_view(ahead_).substr(0, count);
}

std::unique_ptr<Bytes> open_bytes(const std::string& path) {
  auto file = std::make_unique<FileBytes>(path);
  if (file->stated_size() > most_unpacked_bytes) refuse_size(file->name());
  return unpacked(std::move(file));
}

std::unique_ptr<Bytes> bytes_in_memory(std::string name, std::string content) {
  return unpacked(std::make_unique<MemoryBytes>(std::move(name), std::move(content)));
}

}  // namespace monorun
