#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <new>
#include <span>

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

 private:
  [[nodiscard]] std::size_t bytes() const { return (size_ + 1) * sizeof(double); }

  std::size_t size_;
  void* data_;
};

}  // namespace monorun
