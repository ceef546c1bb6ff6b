#include "input/tracks/frame_store.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <system_error>

#include "base/numbers.hpp"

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
  if (++frames_ % block_frames_ == 0) store_pending();
}

void FrameStore::finish() {
  if (!pending_.empty()) store_pending();
  pending_ = std::vector<double>();
  turned_ = std::vector<double>();
}

void FrameStore::store_pending() {
  constexpr std::size_t tile = 16;
  const std::size_t count = pending_.size() / series_;
  turned_.resize(pending_.size());
  for (std::size_t first = 0; first < series_; first += tile) {
    for (std::size_t n = 0; n < count; ++n) {
      for (std::size_t i = first; i < std::min(first + tile, series_); ++i)
        turned_[i * count + n] = pending_[n * series_ + i];
    }
  }
  pending_.clear();
  const std::size_t bytes = turned_.size() * sizeof(double);
  const auto is_single = [](double x) { return std::abs(x) < 1e38 && static_cast<float>(x) == x; };
  if (bytes / 2 <= memory_ && std::ranges::all_of(turned_, is_single)) {
    memory_ -= bytes / 2;
    return blocks_.push_back({count, {turned_.begin(), turned_.end()}, {}, 0});
  }
  if (bytes <= memory_) {
    memory_ -= bytes;
    return blocks_.push_back({count, {}, std::exchange(turned_, {}), 0});
  }
  try {
    if (!file_) file_.emplace(scratch_file());
    file_->write({reinterpret_cast<const char*>(turned_.data()), bytes});
  } catch (const std::system_error& error) {
    fail(error.code());
  }
  blocks_.push_back({count, {}, {}, std::exchange(spilled_, spilled_ + bytes)});
}

void FrameStore::read(std::size_t first, std::size_t end, std::vector<double>& to) const {
  to.resize((end - first) * frames_);
  std::vector<double> buffer;
  std::size_t done = 0;
  for (const auto& [count, singles, values, offset] : blocks_) {
    if (values.empty() && singles.empty() && file_) {
      buffer.resize((end - first) * count);
      const std::size_t bytes = buffer.size() * sizeof(double);
      const ssize_t got = pread(file_->number(), buffer.data(), bytes,
                                static_cast<off_t>(offset + first * count * sizeof(double)));
      if (got != static_cast<ssize_t>(bytes)) fail({got < 0 ? errno : EIO, std::generic_category()});
    }
    const double* from = values.empty() ? buffer.data() : &values[first * count];
    for (std::size_t i = 0; i < end - first; ++i) {
      double* const series = &to[i * frames_ + done];
      singles.empty() ? std::copy_n(from + i * count, count, series)
                      : std::copy_n(&singles[(first + i) * count], count, series);
    }
    done += count;
  }
}

}  // namespace monorun
