#pragma once

#include <functional>
#include <memory>

#include "base/numbers.hpp"
#include "input/table/box.hpp"
#include "input/table/number_text.hpp"
#include "input/table/table.hpp"

namespace monorun {

// The particles at one time. What the file does not give is NaN or empty.
struct Snapshot {
  std::vector<double> positions;  // x0 y0 z0 x1 ..., in the order of Trajectory::particles
  std::optional<Box> box;
  std::size_t line = 0;
};

// Stamps that a file has for its frames.
struct FrameClock {
  // Of several that count, the first kind is preferred: steps show lost frames, which a count of frames may
  // not.
  enum class Kind { steps, frames, time, other };

  std::string name;
  Kind kind = Kind::other;  // which is used only if it is asked for
  std::string unit = {};
  std::vector<double> stamps = {};             // of the frames so far; NaN where one has none
  std::function<void(FrameClock&)> read = {};  // gives them all, where that is put off until they are needed
  Findings findings = {};                      // that hold if it is used
};

// By a name such as `time`, `t_ps`, `Timestep` or `frame`.
FrameClock clock_named(const std::string& name);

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
  bool holds_positions = false;  // by its format, where a bare array may hold anything
  bool is_chosen = false;        // as an AtomChoice says, by its reader
  bool holds_degrees = false;    // by the labels of its coordinates: longitude, then latitude
  std::vector<FrameClock> clocks;
  std::string unit;
  std::string unread_box;         // the name of what seems to be a box, in a format that defines none
  std::size_t stated_frames = 0;  // 0 if only reading tells
};

// For the formats of molecular dynamics.
struct AtomChoice {
  std::optional<std::string> topology = {}, select = {}, types = {};
  bool molecules = false;
};

struct SourceOptions {
  std::optional<std::string> dataset = {};
  std::optional<Decimal> decimal = {};
  bool prefers_table = false;               // where an array could be either
  std::optional<std::string> columns = {};  // of the values, as they were asked for
  bool wants_velocities = false;            // of a trajectory that has them beside its positions
  AtomChoice atoms = {};
};

// One of the two.
struct Source {
  std::unique_ptr<Table> table;
  std::unique_ptr<Trajectory> trajectory = {};

  [[nodiscard]] Described& described() const { return table ? static_cast<Described&>(*table) : *trajectory; }
};

inline constexpr double most_positions = 0x1p33;  // 64 GiB of them

// Throws InputError past the limits.
void check_trajectory_size(const std::string& name, double particles, double frames, std::size_t dimensions);

}  // namespace monorun
