#pragma once

#include "base/keep_going.hpp"
#include "ensemble/path_programs.hpp"
#include "equations/machine.hpp"
#include "random/stream.hpp"
#include "task/points.hpp"

namespace monorun::ensemble {

// What all paths of one run have in common, counted in steps.
struct Course {
  std::uint64_t burn_in = 0, end = 0;
  std::uint64_t a_sample = 0;  // 0 if no samples are wanted
  // Each normal is the scaled sum of so many, so that the paths follow those of a shorter step.
  std::size_t coarsening = 1;

  bool operator==(const Course&) const = default;
};

// Some of the paths of one ensemble.
struct Members {
  Point point;  // of the parameters
  double h;
  Stream stream;  // of the ensemble's path 0, which is the one that a study without an ensemble makes
  std::uint64_t first, count;
};

// Names a path: by the number of its Members, and its place among them.
struct Member {
  std::size_t group;
  std::uint64_t place;
};

struct Sample {
  Member path;
  std::uint64_t number;
  std::size_t lane;
};

class Watcher {
 public:
  virtual ~Watcher() = default;

  // The paths of a group come to each sample in their order, however they share the lanes.
  virtual void sample(std::span<const Sample> /*samples*/, const equations::Machine& /*machine*/) {}
  // The path in that lane has had its last sample.
  virtual void leave(Member /*path*/, std::size_t /*lane*/, bool /*has_diverged*/) {}
  // In any order. False if the work is to stop.
  virtual bool finish(Member path, std::span<const double> outputs, double steps_made) = 0;
};

// Runs the paths side by side, and gives a lane the next one as soon as its own has ended. A path depends on
// nothing that the other lanes hold. False if abandoned.
[[nodiscard]] bool run_paths(const PathPrograms& programs, const Course& course,
                             std::span<const Members> groups, Watcher& watcher, const KeepGoing& keep_going);

}  // namespace monorun::ensemble
