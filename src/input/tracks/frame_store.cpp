#include "input/tracks/frame_store.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <system_error>

#include "base/numbers.hpp"
#include "base/threads.hpp"

namespace monorun {
namespace {

std::filesystem::path scratch_directory() {
  const char* named = std::getenv("TMPDIR");
  return named == nullptr || *named == '\0' ? "/tmp" : named;
}

[[noreturn]] void fail(const std::error_code& reason) {
  throw std::runtime_error(
      fmt::format("A trajectory this large needs a scratch file of 8 bytes a value, and that failed in {}: "
                  "{}. Set TMPDIR to a directory with room.",
                  scratch_directory().string(), reason.message()));
}

Descriptor scratch_file() {
  std::string name = scratch_directory() / "monorun-XXXXXX";
  const int made = mkstemp(name.data());
  if (made < 0) fail({errno, std::generic_category()});
  close(made);
  Descriptor file(name, O_RDWR);
  unlink(name.c_str());
  return file;
}

}  // namespace

FrameStore::FrameStore(std::size_t series, std::size_t memory)
    : series_(series), memory_(memory), block_frames_(divide_up(memory / sizeof(double) / 32 + 1, series)) {}

void FrameStore::append(std::span<const double> frame) {
  pending_.insert(pending_.end(), frame.begin(), frame.end());
  if (++frames_ % block_frames_ == 0) hand_over();
}

void FrameStore::finish() {
  if (!pending_.empty()) hand_over();
  if (storing_.valid()) storing_.get();
  for (std::vector<double>* held : {&pending_, &block_, &turned_}) *held = std::vector<double>();
}

void FrameStore::hand_over() {
  if (storing_.valid()) storing_.get();
  block_.swap(pending_);
  pending_.clear();
  if (ThreadLimit::now() == 1) return store_block();
  // One of the threads goes on reading.
  storing_ = std::async([this, threads = ThreadLimit::now() - 1] {
    const ThreadLimit limit(threads);
    store_block();
  });
}

template <class Value>
void FrameStore::transpose_block(Value* to) const {
  constexpr std::size_t tile = 16;
  const std::size_t count = block_.size() / series_;
  const std::size_t series_a_task = tile * divide_up(1U << 18U, tile * count);
  in_parallel(divide_up(series_, series_a_task), [&](std::size_t task) {
    const std::size_t end = std::min(series_, (task + 1) * series_a_task);
    for (std::size_t first = task * series_a_task; first < end; first += tile) {
      for (std::size_t n = 0; n < count; ++n) {
        for (std::size_t i = first; i < std::min(first + tile, end); ++i)
          to[i * count + n] = static_cast<Value>(block_[n * series_ + i]);
      }
    }
  });
}

void FrameStore::store_block() {
  const auto is_single = [](double x) { return std::abs(x) < 1e38 && static_cast<float>(x) == x; };
  const std::size_t size = block_.size();
  Block& block = blocks_.emplace_back(Block{size / series_, nullptr, spilled_, false});
  block.are_singles = size * sizeof(float) <= memory_ && std::ranges::all_of(block_, is_single);
  if (const std::size_t doubles = block.are_singles ? divide_up(size, 2) : size;
      doubles * sizeof(double) <= memory_) {
    memory_ -= doubles * sizeof(double);
    block.values = std::make_unique<Buffer>(doubles);
    block.are_singles ? transpose_block(block.values->singles().data())
                      : transpose_block(block.values->values().data());
    return;
  }
  block.are_singles = false;
  turned_.resize(size);
  transpose_block(turned_.data());
  try {
    if (!file_) file_.emplace(scratch_file());
    file_->write({reinterpret_cast<const char*>(turned_.data()), size * sizeof(double)});
  } catch (const std::system_error& error) {
    fail(error.code());
  }
  spilled_ += size * sizeof(double);
}

void FrameStore::read(std::size_t first, std::size_t end, std::span<double> to) const {
  std::vector<double*> places(end - first);
  for (std::size_t i = 0; i < places.size(); ++i) places[i] = &to[i * frames_];
  read(first, places);
}

void FrameStore::read(std::size_t first, std::span<double* const> places) const {
  std::vector<double> buffer;
  std::size_t done = 0;
  for (const auto& [count, values, offset, are_singles] : blocks_) {
    if (!values && file_) {
      buffer.resize(places.size() * count);
      const std::size_t bytes = buffer.size() * sizeof(double);
      const ssize_t got = pread(file_->number(), buffer.data(), bytes,
                                static_cast<off_t>(offset + first * count * sizeof(double)));
      if (got != static_cast<ssize_t>(bytes)) fail({got < 0 ? errno : EIO, std::generic_category()});
    }
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (places[i] == nullptr) continue;
      if (are_singles) {
        std::copy_n(&values->singles()[(first + i) * count], count, places[i] + done);
      } else {
        std::copy_n(values ? &values->values()[(first + i) * count] : &buffer[i * count], count,
                    places[i] + done);
      }
    }
    done += count;
  }
}

}  // namespace monorun
