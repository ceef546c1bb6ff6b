#include "input/bytes/in_memory.hpp"

#include <utility>

namespace monorun {
namespace {

class ArrayBytes : public Bytes {
 public:
  ArrayBytes(std::string name, std::string_view header, std::string_view data)
      : Bytes(std::move(name)), data_(data), unread_header_(header), unread_data_(data) {}

  [[nodiscard]] std::string_view data_in_memory() const override { return data_; }

 private:
  std::size_t read_some(std::span<char> buffer) override {
    std::string_view& part = unread_header_.empty() ? unread_data_ : unread_header_;
    const std::size_t count = part.copy(buffer.data(), buffer.size());
    part.remove_prefix(count);
    return count;
  }

  std::string_view data_, unread_header_, unread_data_;
};

}  // namespace

std::unique_ptr<Bytes> array_in_memory(std::string name, std::string_view header, std::string_view data) {
  return std::make_unique<ArrayBytes>(std::move(name), header, data);
}

}  // namespace monorun
