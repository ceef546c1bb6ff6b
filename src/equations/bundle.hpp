#pragma once

#include "equations/dynamics.hpp"
#include "equations/machine.hpp"
#include "paths/recipe.hpp"

namespace monorun::equations {

// Paths that advance together, one in each lane.
class Bundle {
 public:
  // The program's fixed inputs are the parameters and h, and its state begins with the variables, which are
  // set to their start. Lanes past the last h take that one.
  Bundle(const Dynamics& dynamics, const Program& program, const std::vector<Point>& points,
         std::vector<Stream> streams, std::span<const double> h, const KeepGoing& keep_going);

  [[nodiscard]] std::span<double> state(std::size_t i) const { return machine_.state(i); }
  [[nodiscard]] std::size_t lanes() const { return machine_.lanes(); }

  // False if abandoned.
  [[nodiscard]] bool advance(std::uint64_t steps);

 private:
  bool begin_round();

  const KeepGoing& keep_going_;
  std::vector<Stream> streams_;
  Machine machine_;
  std::size_t noises_;
  std::size_t round_;  // so many steps get their normals at once
  std::size_t rounds_a_poll_;
  std::vector<float> normals_;
  std::size_t rounds_ = 0, steps_left_ = 0;
};

// A path's own number for one of the system's `draws`.
double uniform_draw(const Stream& stream, std::uint64_t draw);

// Gives lane i the parameters of points[i], or of the last one.
void set_parameters(const Machine& machine, std::span<const Point> points);

}  // namespace monorun::equations
