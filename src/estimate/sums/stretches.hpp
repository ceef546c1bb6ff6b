#pragma once

#include <list>
#include <span>
#include <vector>

#include "estimate/rules.hpp"
#include "estimate/track.hpp"

namespace monorun {

// Part of a track that starts and ends with a value, and has no long gap.
struct Stretch {
  std::span<const double> x;
  bool has_gaps = false;
  Gaps known_gaps = {};  // all of them, or none
};

// Where a stretch starts.
struct StretchStart {
  std::size_t track = 0, place = 0;
};

// The tracks as stretches. Values are copied only where they have to change.
class Stretches {
 public:
  Stretches(std::span<const Track> tracks, const Rules& rules);
  Stretches(const Stretches&) = delete;
  Stretches& operator=(const Stretches&) = delete;
  ~Stretches() = default;

  [[nodiscard]] std::span<const Stretch> all() const { return stretches_; }
  [[nodiscard]] StretchStart origin(std::size_t stretch) const { return origins_[stretch]; }

  // Makes gaps of these places inside a stretch.
  void set_aside(std::size_t stretch, std::span<const std::size_t> places);
  // The values of a stretch, to be changed.
  std::span<double> edit(std::size_t stretch);

 private:
  void add_with_gaps(const Track& track, std::size_t number, const Rules& rules);

  std::vector<Stretch> stretches_;
  std::vector<StretchStart> origins_;
  std::vector<double*> writable_;  // a stretch's first value, if it lies in a copy
  std::list<std::vector<double>> copies_;
};

}  // namespace monorun
