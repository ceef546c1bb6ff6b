#include "fiber/integrator.hpp"

#include <algorithm>

#include "fiber/turn.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fiber/integrator.cpp"
#include <hwy/foreach_target.h>

#include "simd/transpose-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

// The state of the lanes that one vector covers, held in registers.
template <class D, bool exact_curvature, Rotation rotation, bool is_turned>
class Group {
 public:
  using V = hn::Vec<D>;

  HWY_INLINE void load(Lanes& lanes, std::size_t first) {
    lanes_ = &lanes;
    first_ = first;
    pull1_ = get(lanes.pull1);
    pull2_ = get(lanes.pull2);
    angle_ = get(lanes.angle);
    cos_ = get(lanes.cos);
    sin_ = get(lanes.sin);
    w_ = get(lanes.w);
    gain1_ = get(lanes.gain1);
    gain2_ = get(lanes.gain2);
  }

  HWY_INLINE void save() const {
    put(pull1_, lanes_->pull1);
    put(pull2_, lanes_->pull2);
    put(angle_, lanes_->angle);
    put(cos_, lanes_->cos);
    put(sin_, lanes_->sin);
    put(w_, lanes_->w);
  }

  HWY_INLINE void step(const float* normals, std::size_t stride) {
    const V old_w = w_;
    const V turn = fused(sin_, fused(gain1_ - gain2_, cos_, pull1_),
                         fused_minus(pull2_, cos_, noise(normals + first_, stride)));
    V move1 = cos_;
    V move2 = sin_;
    if constexpr (exact_curvature) {
      const V sway =
          fused(get(lanes_->bend), w_ - old_w, get(lanes_->wobble) * widen(normals + first_ + 2 * stride));
      move1 = fused_minus(sway, sin_, cos_);
      move2 = fused(sway, cos_, sin_);
    }
    pull1_ = fused(gain1_, move1, pull1_ + get(lanes_->belt_gain));
    pull2_ = fused(gain2_, move2, is_turned ? pull2_ + get(lanes_->belt_gain2) : pull2_);
    angle_ = angle_ + turn;
    rotate(turn);
  }

  HWY_INLINE void record(std::size_t row) {
    if constexpr (rotation != Rotation::direct) cos_and_sin(angle_, cos_, sin_);
    const V reach = get(lanes_->tangent_to_xi);
    const V xi1 = fused(pull1_, get(lanes_->pull1_to_xi), fused(reach, cos_, get(lanes_->belt_to_xi)));
    const V xi2 = fused(pull2_, get(lanes_->pull2_to_xi), reach * sin_);
    if constexpr (is_turned) {
      const V second = xi2 + get(lanes_->belt_to_xi2);
      put(fused_minus(get(lanes_->sin_phi), second, get(lanes_->cos_phi) * xi1), lanes_->xi1[row]);
      put(fused(get(lanes_->sin_phi), xi1, get(lanes_->cos_phi) * second), lanes_->xi2[row]);
      put(angle_ + get(lanes_->phi), lanes_->alpha[row]);
    } else {
      put(xi1, lanes_->xi1[row]);
      put(xi2, lanes_->xi2[row]);
      put(angle_, lanes_->alpha[row]);
    }
  }

 private:
  [[nodiscard]] HWY_INLINE V get(const Lanes::Row& row) const { return hn::Load(D(), &row[first_]); }
  HWY_INLINE void put(V value, Lanes::Row& row) const { hn::Store(value, D(), &row[first_]); }
  static HWY_INLINE V widen(const float* normals) {
    return hn::PromoteTo(D(), hn::LoadU(hn::Rebind<float, D>(), normals));
  }

  HWY_INLINE V noise(const float* normals, std::size_t stride) {
    const V z = widen(normals);
    const V old_w = w_;
    w_ = fused(get(lanes_->decay), old_w, get(lanes_->kick) * z);
    if constexpr (!exact_curvature) return w_;
    return fused(get(lanes_->carry), old_w,
                 fused(get(lanes_->shared), z, get(lanes_->own) * widen(normals + stride)));
  }

  HWY_INLINE void rotate(V turn) {
    const V c = cos_;
    const V s = sin_;
    if constexpr (rotation == Rotation::quadratic) {
      // Grouped so that the new tangent is two operations away from the turn.
      const V half = hn::Set(D(), 0.5);
      cos_ = fused_minus(turn, fused(turn, c * half, s), c);
      sin_ = fused(turn, fused_minus(turn, s * half, c), s);
    } else if constexpr (rotation == Rotation::octic) {
      const V z = turn * turn;
      const V cos_turn = polynomial(z, 1.0, -1.0 / 2, 1.0 / 24, -1.0 / 720, 1.0 / 40320);
      const V sin_turn = turn * polynomial(z, 1.0, -1.0 / 6, 1.0 / 120, -1.0 / 5040);
      cos_ = fused_minus(s, sin_turn, c * cos_turn);
      sin_ = fused(c, sin_turn, s * cos_turn);
    } else {
      cos_and_sin(angle_, cos_, sin_);
    }
  }

  Lanes* lanes_ = nullptr;
  std::size_t first_ = 0;
  V pull1_, pull2_, angle_, cos_, sin_, w_, gain1_, gain2_;
};

// Interleaves the steps of independent groups, so that one's latency hides behind the other's work.
template <class Group, std::size_t groups>
HWY_NOINLINE void advance_groups(Lanes& lanes, std::size_t first, const float* normals, std::size_t steps) {
  const std::size_t stride = lanes.count == 1 ? 1 : max_lanes;
  const std::size_t normals_per_step = stride * lanes.kernel.normals_per_step();
  std::array<Group, groups> all;
#pragma GCC unroll 4
  for (std::size_t g = 0; g < groups; ++g) all[g].load(lanes, first + g * width);
  std::uint64_t to_sample = lanes.kernel.substeps - lanes.substep;
  for (std::size_t row = lanes.rows; steps > 0; to_sample = lanes.kernel.substeps, ++row) {
    const std::size_t run = std::min<std::uint64_t>(steps, to_sample);
    for (std::size_t i = 0; i < run; ++i, normals += normals_per_step) {
#pragma GCC unroll 4
      for (Group& group : all) group.step(normals, stride);
    }
    steps -= run;
    if (run < to_sample) break;
#pragma GCC unroll 4
    for (Group& group : all) group.record(row);
  }
#pragma GCC unroll 4
  for (const Group& group : all) group.save();
}

template <bool exact_curvature, Rotation rotation, bool is_turned = false>
void advance_with(Lanes& lanes, const float* normals, std::size_t steps) {
  if (lanes.count == 1) {
    return advance_groups<Group<hn::CappedTag<double, 1>, exact_curvature, rotation, is_turned>, 1>(
        lanes, 0, normals, steps);
  }
  using Full = Group<Doubles, exact_curvature, rotation, is_turned>;
  if constexpr (4 * width == max_lanes) {
    if (lanes.count > 3 * width) return advance_groups<Full, 4>(lanes, 0, normals, steps);
  }
  for (std::size_t first = 0; first < lanes.count; first += 2 * width) {
    (lanes.count - first > width ? advance_groups<Full, 2> : advance_groups<Full, 1>)(lanes, first, normals,
                                                                                      steps);
  }
}

template <bool exact_curvature>
void advance_scheme(Lanes& lanes, const float* normals, std::size_t steps) {
  if (lanes.kernel.is_turned)
    return advance_with<exact_curvature, Rotation::direct, true>(lanes, normals, steps);
  switch (lanes.kernel.rotation) {
    case Rotation::quadratic:
      return advance_with<exact_curvature, Rotation::quadratic>(lanes, normals, steps);
    case Rotation::octic: return advance_with<exact_curvature, Rotation::octic>(lanes, normals, steps);
    case Rotation::direct: return advance_with<exact_curvature, Rotation::direct>(lanes, normals, steps);
  }
}

}  // namespace

void advance_lanes(Lanes& lanes, const float* normals, std::size_t steps) {
  (lanes.kernel.exact_curvature ? advance_scheme<true> : advance_scheme<false>)(lanes, normals, steps);
}

void copy_columns(std::span<const Lanes::Row> rows, const Lanes::Targets& out) {
  for (std::size_t first = 0; first < max_lanes; first += edge_length) {
    std::array<double*, edge_length> to{};
    std::copy_n(&out[first], edge_length, to.begin());
    if (to == std::array<double*, edge_length>{}) continue;
    std::size_t done = 0;
    if (std::ranges::find(to, nullptr) == to.end()) {
      for (; done + edge_length <= rows.size(); done += edge_length) {
        transpose([&](std::size_t row) HWY_ATTR { return hn::Load(edge, &rows[done + row][first]); },
                  [&](std::size_t lane, Edge values) HWY_ATTR {
                    hn::StoreU(values, edge, to[lane] + done);
                    // So many streams are more than the processor follows by itself.
                    __builtin_prefetch(to[lane] + done + Lanes::sample_room, 1, 2);
                  });
      }
    }
    for (std::size_t lane = 0; lane < edge_length; ++lane) {
      for (std::size_t row = done; to[lane] != nullptr && row < rows.size(); ++row)
        to[lane][row] = rows[row][first + lane];
    }
  }
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

void Lanes::copy_rows(const std::array<Row, sample_room>& from, const Targets& out) const {
  MONORUN_KERNEL(copy_columns)(std::span(from).first(rows), out);
}

void Lanes::advance(const float* normals, std::size_t steps) {
  MONORUN_KERNEL(advance_lanes)(*this, normals, steps);
  rows += (substep + steps) / kernel.substeps;
  substep = (substep + steps) % kernel.substeps;
}

void Lanes::start(std::size_t lane, const Step& step, const Parameters& p) {
  const double stiffness1 = step.h / square(p.sigma1);
  const double stiffness2 = step.h / square(p.sigma2);
  const Turn turn(p.phi);
  const Place belt = turn.to_axes({p.v, 0});
  const Place tangent = turn.to_axes({1, 0});
  pull1[lane] = stiffness1 * (step.lead * (tangent[0] + belt[0]) - step.h * tangent[0]);
  pull2[lane] = stiffness2 * (step.lead * (tangent[1] + belt[1]) - step.h * tangent[1]);
  cos[lane] = tangent[0];
  sin[lane] = tangent[1];
  angle[lane] = 0 - turn.radians;
  w[lane] = 0;
  cos_phi[lane] = turn.cos;
  sin_phi[lane] = turn.sin;
  phi[lane] = turn.radians;
  gain1[lane] = stiffness1 * step.h;
  gain2[lane] = stiffness2 * step.h;
  belt_gain[lane] = gain1[lane] * belt[0];
  belt_gain2[lane] = gain2[lane] * belt[1];
  decay[lane] = step.decay;
  kick[lane] = step.kick;
  carry[lane] = step.carry;
  shared[lane] = step.shared;
  own[lane] = step.own;
  bend[lane] = step.bend;
  wobble[lane] = step.wobble;
  pull1_to_xi[lane] = 1 / stiffness1;
  pull2_to_xi[lane] = 1 / stiffness2;
  tangent_to_xi[lane] = step.h - step.lead;
  belt_to_xi[lane] = -step.lead * belt[0];
  belt_to_xi2[lane] = -step.lead * belt[1];
}

}  // namespace monorun
#endif
