#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace monorun {

inline constexpr std::uint64_t most_unpacked_bytes = std::uint64_t{64} << 30U;

// The bytes of a file, a pipe or standard input, unpacked if they are gzipped. Failures throw InputError.
class Bytes {
 public:
  explicit Bytes(std::string name) : name_(std::move(name)) {}
  Bytes(const Bytes&) = delete;
  Bytes& operator=(const Bytes&) = delete;
  virtual ~Bytes() = default;

  [[nodiscard]] const std::string& name() const { return name_; }
  // Of a plain file, and else 0.
  [[nodiscard]] virtual std::uint64_t stated_size() const { return 0; }
  // Whether they are known to be valid UTF-8.
  [[nodiscard]] virtual bool is_decoded() const { return false; }

  // Of an array in the caller's memory, all that follows its header. Else empty.
  [[nodiscard]] virtual std::string_view data_in_memory() const { return {}; }

  // Fills the buffer, unless the data end first. Returns the number of bytes.
  std::size_t read(std::span<char> buffer);
  // The next bytes, without consuming them.
  std::string_view peek(std::size_t count);

 protected:
  // 0 only at the end.
  virtual std::size_t read_some(std::span<char> buffer) = 0;

 private:
  std::string name_;
  std::string ahead_;
};

// "-" is standard input.
std::unique_ptr<Bytes> open_bytes(const std::string& path);
std::unique_ptr<Bytes> bytes_in_memory(std::string name, std::string content);

}  // namespace monorun
