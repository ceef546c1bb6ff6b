#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <span>
#include <vector>

namespace monorun {

// Working memory for long paths. It takes no memory until it is written, and asks for huge pages, because
// faulting in small ones costs about as much as simulating the path.
class Buffer {
 public:
  explicit Buffer(std::size_t size) : size_(size) {
    data_ = mmap(nullptr, bytes(), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (data_ == MAP_FAILED) throw std::bad_alloc();
    madvise(data_, bytes(), MADV_HUGEPAGE);
  }
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { munmap(data_, bytes()); }

  [[nodiscard]] std::span<double> values() const { return {static_cast<double*>(data_), size_}; }
  // The same memory, for a user that counts in it instead.
  [[nodiscard]] std::span<std::uint64_t> counts() const {
    return {static_cast<std::uint64_t*>(data_), size_};
  }
  [[nodiscard]] std::span<float> singles() const { return {static_cast<float*>(data_), 2 * size_}; }

 private:
  [[nodiscard]] std::size_t bytes() const { return (size_ + 1) * sizeof(double); }

  std::size_t size_;
  void* data_;
};

// For an empty vector. Room takes no memory until it is written.
inline void reserve_in_huge_pages(std::vector<double>& values, std::size_t count) {
  values.reserve(count);
  constexpr std::size_t page = 1U << 21U;
  void* start = values.data();
  std::size_t bytes = values.capacity() * sizeof(double);
  if (std::align(page, page, start, bytes) != nullptr) madvise(start, bytes / page * page, MADV_HUGEPAGE);
}

// Reserves room for more values, in large steps. Each step copies the values, so it goes to the number that
// is `expected` in the end, if that is enough.
inline void make_room(std::vector<double>& values, std::size_t more, std::size_t expected = 0) {
  const std::size_t needed = values.size() + more;
  if (needed <= values.capacity()) return;
  std::vector<double> larger;
  reserve_in_huge_pages(larger,
                        expected >= needed ? expected : (values.size() < (1U << 24U) ? 8 : 2) * needed);
  larger.assign(values.begin(), values.end());
  values = std::move(larger);
}

}  // namespace monorun
