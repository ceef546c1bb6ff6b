#include "equations/machine.hpp"

#include <algorithm>
#include <bit>

#include "random/normals.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "equations/machine.cpp"
#include <hwy/foreach_target.h>

#include "simd/exact-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

using equations::BoundInstruction;
using equations::NormalsAcross;
using equations::Op;
using equations::uniform_of;

// exp(-abc), as the 16th power of a Taylor polynomial. It is right to 6e-5, and 0 from where it is under
// 2e-9.
HWY_INLINE Vector crossing_chance(Vector a, Vector b, Vector c) {
  const Vector q = a * c * b;
  Vector root =
      fused(fused(fused(splat(-1.0 / 6 / 4096), q, splat(0.5 / 256)), q, splat(-1.0 / 16)), q, splat(1));
  for (int squaring = 0; squaring < 4; ++squaring) root = root * root;
  return hn::IfThenElse(q < splat(0), splat(1), hn::IfThenElseZero(q < splat(20), root));
}

// The instruction comes by value, so that no store can be taken to change its addresses.
template <Op op>
HWY_INLINE Vector result_of(BoundInstruction in, std::size_t lane) {
  const Vector a = hn::Load(doubles, in.a + lane);
  const Vector b = hn::Load(doubles, in.b + lane);
  const Vector c = hn::Load(doubles, in.c + lane);
  switch (op) {
    case Op::negate: return hn::Neg(a);
    case Op::abs: return hn::Abs(a);
    case Op::sqrt: return hn::Sqrt(a);
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return a / b;
    // These keep a NaN on either side, so that a fault is not hidden.
    case Op::min: return hn::IfThenElse(hn::Or(a < b, hn::IsNaN(a)), a, b);
    case Op::max: return hn::IfThenElse(hn::Or(a > b, hn::IsNaN(a)), a, b);
    case Op::less: return hn::IfThenElseZero(a < b, splat(1));
    case Op::less_equal: return hn::IfThenElseZero(a <= b, splat(1));
    case Op::equal: return hn::IfThenElseZero(a == b, splat(1));
    case Op::select: return hn::IfThenElse(a == splat(0), c, b);
    case Op::crossing: return crossing_chance(a, b, c);
    case Op::product_plus: return fused(a, b, c);
    case Op::product_minus: return fused(a, b, hn::Neg(c));
    case Op::minus_product: return fused_minus(a, b, c);
    default: return a;
  }
}

template <std::size_t lanes, Op op>
HWY_INLINE void over_lanes(BoundInstruction in) {
#pragma GCC unroll 8
  for (std::size_t lane = 0; lane < lanes; lane += width)
    hn::Store(result_of<op>(in, lane), doubles, in.to + lane);
}

template <std::size_t lanes>
HWY_INLINE void load_normals(NormalsAcross normals, std::size_t number, double* to) {
  constexpr hn::Rebind<float, Doubles> floats;
#pragma GCC unroll 8
  for (std::size_t lane = 0; lane < lanes; lane += width) {
    const float* from =
        normals.first + lane / max_lanes * normals.stride + number * max_lanes + lane % max_lanes;
    hn::Store(hn::PromoteTo(doubles, hn::LoadU(floats, from)), doubles, to + lane);
  }
}

template <std::size_t lanes>
void execute(std::span<const BoundInstruction> code, std::size_t steps, NormalsAcross normals,
             std::size_t noises) {
  for (std::size_t step = 0; step < steps; ++step) {
    for (const BoundInstruction& in : code) {
      switch (in.op) {
        case Op::noise: load_normals<lanes>(normals, step * noises + in.noise, in.to); break;
        case Op::function: in.kernel(in.a, in.b, in.to, lanes); break;
        case Op::negate: over_lanes<lanes, Op::negate>(in); break;
        case Op::abs: over_lanes<lanes, Op::abs>(in); break;
        case Op::sqrt: over_lanes<lanes, Op::sqrt>(in); break;
        case Op::add: over_lanes<lanes, Op::add>(in); break;
        case Op::subtract: over_lanes<lanes, Op::subtract>(in); break;
        case Op::multiply: over_lanes<lanes, Op::multiply>(in); break;
        case Op::divide: over_lanes<lanes, Op::divide>(in); break;
        case Op::min: over_lanes<lanes, Op::min>(in); break;
        case Op::max: over_lanes<lanes, Op::max>(in); break;
        case Op::less: over_lanes<lanes, Op::less>(in); break;
        case Op::less_equal: over_lanes<lanes, Op::less_equal>(in); break;
        case Op::equal: over_lanes<lanes, Op::equal>(in); break;
        case Op::select: over_lanes<lanes, Op::select>(in); break;
        case Op::crossing: over_lanes<lanes, Op::crossing>(in); break;
        case Op::uniform: std::transform(in.a, in.a + lanes, in.b, in.to, uniform_of); break;
        case Op::product_plus: over_lanes<lanes, Op::product_plus>(in); break;
        case Op::product_minus: over_lanes<lanes, Op::product_minus>(in); break;
        case Op::minus_product: over_lanes<lanes, Op::minus_product>(in); break;
        default: over_lanes<lanes, Op::copy>(in);
      }
    }
  }
}

}  // namespace

equations::Machine::Execute executor(std::size_t lanes) {
  if (lanes == 8) return execute<8>;
  if (lanes == 16) return execute<16>;
  return lanes == equations::most_lanes ? execute<equations::most_lanes> : execute<equations::widest_machine>;
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

equations::Machine::Machine(const Program& program, std::size_t lanes_wanted)
    : program_(program),
      lanes_(std::max<std::size_t>(8, std::bit_ceil(lanes_wanted))),
      registers_(static_cast<double*>(operator new(program.registers* lanes_ * sizeof(double), cache_line))),
      execute_(MONORUN_KERNEL(executor)(lanes_)) {
  std::fill_n(registers_.get(), program.registers * lanes_, 0.0);
  for (const auto& [place, value] : program.constants) std::ranges::fill(fixed(place), value);
  setup_ = bind(program.setup);
  step_ = bind(program.step);
}

std::vector<equations::BoundInstruction> equations::Machine::bind(
    const std::vector<Instruction>& code) const {
  std::vector<BoundInstruction> bound;
  bound.reserve(code.size());
  for (const auto& [op, function, to, from] : code) {
    bound.push_back({op, from[0], op == Op::function ? kernel_of(function) : nullptr, fixed(to).data(),
                     fixed(op == Op::noise ? 0 : from[0]).data(), fixed(from[1]).data(),
                     fixed(from[2]).data()});
  }
  return bound;
}

}  // namespace monorun
#endif
