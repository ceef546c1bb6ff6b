#pragma once

#include <memory>

#include "base/numbers.hpp"
#include "input/table/box.hpp"
#include "input/table/number_text.hpp"
#include "input/table/table.hpp"

namespace monorun {

// The particles at one time. What the file does not give is NaN or empty.
struct Snapshot {
  std::vector<double> positions;  // x0 y0 z0 x1 ..., in the order of Trajectory::particles
  double step = missing, time = missing;
  std::optional<Box> box;
  std::size_t line = 0;
};

enum class Wrapping {
  unknown,
  wrapped,
  by_images,  // unwrapped by whole box vectors
};

// A file that holds the same particles frame after frame, whatever its format. Faults throw InputError.
class Trajectory : public Described {
 public:
  Trajectory() = default;
  Trajectory(const Trajectory&) = delete;
  Trajectory& operator=(const Trajectory&) = delete;
  virtual ~Trajectory() = default;

  // False at the end. The members below hold once the first frame is read.
  virtual bool next(Snapshot& frame) = 0;

  std::size_t dimensions = 3;
  std::vector<std::string> particles;
  std::vector<std::vector<std::string>>
      types;  // each naming of them, such as numbers and elements, by particle
  Wrapping wrapping = Wrapping::unknown;
  std::string unit, time_unit;
  std::size_t stated_frames = 0;  // 0 if only reading tells
};

struct SourceOptions {
  std::optional<std::string> dataset = {};
  std::optional<Decimal> decimal = {};
  bool prefers_table = false;  // where an array could be either
};

// One of the two.
struct Source {
  std::unique_ptr<Table> table;
  std::unique_ptr<Trajectory> trajectory = {};
};

inline constexpr double most_positions = 0x1p33;  // 64 GiB of them

// Throws InputError past the limits.
void check_trajectory_size(const std::string& name, double particles, double frames, std::size_t dimensions);

}  // namespace monorun
