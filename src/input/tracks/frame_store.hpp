#pragma once

#include <optional>
#include <span>
#include <vector>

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
  // The series from `first` up to `end`, one after another.
  void read(std::size_t first, std::size_t end, std::vector<double>& to) const;

 private:
  // Some frames, series by series.
  struct Block {
    std::size_t frames;
    std::vector<float> singles;  // where those hold the values exactly, as they do for most simulations
    std::vector<double> values;  // both are empty if the values are in the file,
    std::size_t offset;          // from this byte on
  };

  void store_pending();

  std::size_t series_, memory_, block_frames_;
  std::size_t frames_ = 0, spilled_ = 0;
  std::vector<double> pending_, turned_;
  std::vector<Block> blocks_;
  std::optional<Descriptor> file_;
};

}  // namespace monorun
