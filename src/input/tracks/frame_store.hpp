#pragma once

#include <future>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "base/buffer.hpp"
#include "base/files.hpp"

namespace monorun {

// Takes values frame by frame, and gives them back series by series. What does not fit its memory goes to a
// scratch file that has no name.
class FrameStore {
 public:
  static constexpr std::size_t usual_memory = std::size_t{768} << 20U;

  explicit FrameStore(std::size_t series, std::size_t memory = usual_memory);

  void append(std::span<const double> frame);
  // Call it once, after the last frame.
  void finish();

  [[nodiscard]] std::size_t frames() const { return frames_; }
  // The series from `first` up to `end`, one after another. `to` has room for them.
  void read(std::size_t first, std::size_t end, std::span<double> to) const;
  // The series from `first` on, each to its own place. A null leaves one out.
  void read(std::size_t first, std::span<double* const> places) const;

 private:
  // Some frames, series by series.
  struct Block {
    std::size_t frames;
    std::unique_ptr<Buffer> values;  // null if they are in the file,
    std::size_t offset;              // from this byte on
    bool are_singles;                // where those hold the values exactly, as they do for most simulations
  };

  void hand_over();
  void store_block();
  template <class Value>
  void transpose_block(Value* to) const;

  std::size_t series_, memory_, block_frames_;
  std::size_t frames_ = 0, spilled_ = 0;
  std::vector<double> pending_, block_, turned_;
  std::vector<Block> blocks_;
  std::optional<Descriptor> file_;
  std::future<void>
      storing_;  // of `block_`, while the next frames are read. It is last, so that it ends first
};

}  // namespace monorun
