#pragma once

#include <bit>
#include <memory>
#include <new>

#include "base/numbers.hpp"
#include "equations/program.hpp"

namespace monorun::equations {

inline constexpr std::size_t most_lanes = 32;  // of a batch
inline constexpr std::size_t widest_machine = 64;

// Normals as draw_across leaves them: each group of 16 lanes has a list of its own, `stride` values apart.
struct NormalsAcross {
  const float* first = nullptr;
  std::size_t stride = 0;
};

// Never 0 or 1.
inline double uniform_from(std::uint64_t bits) { return (static_cast<double>(bits >> 12U) + 0.5) * 0x1p-52; }

// Op::uniform.
inline double uniform_of(double key, double number) {
  return uniform_from(
      mix_bits(mix_bits(std::bit_cast<std::uint64_t>(key)) + std::bit_cast<std::uint64_t>(number)));
}

// An instruction with the addresses of its registers.
struct BoundInstruction {
  Op op;
  std::uint32_t noise;
  FunctionKernel kernel;
  double* to;
  const double *a, *b, *c;
};

// Runs each instruction of a program over all lanes. A lane gets the same bits on every target, whatever the
// number of lanes and whatever its neighbours hold.
class Machine {
 public:
  // Has room for 8, 16, 32 or 64 lanes, and at least those wanted.
  Machine(const Program& program, std::size_t lanes_wanted);

  [[nodiscard]] std::size_t lanes() const { return lanes_; }
  [[nodiscard]] std::span<double> fixed(std::size_t i) const {
    return {registers_.get() + i * lanes_, lanes_};
  }
  [[nodiscard]] std::span<double> state(std::size_t i) const { return fixed(program_.fixed + i); }

  // Call this once the fixed inputs are set.
  void set_up() const { execute_(setup_, 1, {}, 0); }
  void run(std::size_t steps = 1, NormalsAcross normals = {}) const {
    execute_(step_, steps, normals, program_.noises);
  }

  using Execute = void (*)(std::span<const BoundInstruction> code, std::size_t steps, NormalsAcross normals,
                           std::size_t noises);

 private:
  static constexpr std::align_val_t cache_line{64};
  struct FreeAligned {
    void operator()(double* values) const { operator delete(values, cache_line); }
  };

  [[nodiscard]] std::vector<BoundInstruction> bind(const std::vector<Instruction>& code) const;

  const Program& program_;
  std::size_t lanes_;
  std::unique_ptr<double, FreeAligned> registers_;
  std::vector<BoundInstruction> setup_, step_;
  Execute execute_;
};

}  // namespace monorun::equations
