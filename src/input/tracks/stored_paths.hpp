#pragma once

#include <memory>
#include <mutex>

#include "estimate/pool/pool.hpp"
#include "input/tracks/frame_store.hpp"
#include "input/tracks/layout.hpp"
#include "input/tracks/unwrap.hpp"

namespace monorun {

// A trajectory's frames as they were read, and how they become tracks.
struct StoredPaths {
  FrameStore store;
  std::size_t particles, dimensions;
  std::vector<Box> boxes = {};  // of each frame; or one for all, or none
  Wrapping wrapping = Wrapping::unknown;
  bool is_stretched = false;  // whether images that move with the box have moved the unwrapped positions
  std::vector<std::size_t> coordinates = {};  // that are used
  TrackLayout layout = {};                    // of one particle, with the frames' numbers as its values
  HalfSteps half_steps = {};                  // of all that was loaded so far

  std::unique_ptr<std::mutex> half_steps_lock = std::make_unique<std::mutex>();

  // Finds from the first particles what the file does not say: whether and how they are unwrapped.
  void settle_wrapping();

  // Each run of the trajectory gives a track for each particle.
  [[nodiscard]] std::vector<Piece> pieces() const;
  void load(std::size_t first, std::size_t end, Values& to);
  // Whether each particle's track is its stored values as they are.
  [[nodiscard]] bool is_as_stored() const;
  void load_as_stored(std::size_t first, std::size_t end, Values& to) const;
};

}  // namespace monorun
