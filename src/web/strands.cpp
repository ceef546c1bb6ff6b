#include "web/strands.hpp"

#include <algorithm>
#include <cmath>

#include "fiber/step.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "web/strands.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

using Singles = hn::CappedTag<float, max_lanes>;
using Single = hn::Vec<Singles>;
constexpr Singles singles;
constexpr hn::RebindToSigned<Singles> wholes;
constexpr std::size_t singles_width = hn::MaxLanes(singles);

HWY_INLINE Single all(double value) { return hn::Set(singles, static_cast<float>(value)); }

// Chebyshev fits on |x| <= pi/2, good to single precision for an angle of a few turns.
HWY_INLINE void tangent_of(Single angle, Single& cos, Single& sin) {
  const Single rounder = all(0x1.8p23);
  const Single shifted = fused(angle, all(1 / pi), rounder);
  const Single x = fused_minus(shifted - rounder, all(pi), angle);
  const Single flip =
      hn::BitCast(singles, hn::ShiftLeft<31>(hn::BitCast(hn::RebindToUnsigned<Singles>(), shifted)));
  const Single z = x * x;
  cos = hn::Xor(flip,
                polynomial(z, 0.999999953F, -0.499999048F, 0.0416635732F, -0.00138536295F, 2.31524167e-05F));
  sin = hn::Xor(flip, x) *
        polynomial(z, 1.0F, -0.166666579F, 0.00833305017F, -0.000198090174F, 2.60510763e-06F);
}

// Of a web that is not plain, after so many half steps of the block.
HWY_INLINE std::array<Single, 2> general_pull(const Strands& s, std::size_t half_steps, std::size_t lane,
                                              Single way1, Single way2) {
  const Single pull1 = hn::Load(singles, &s.pull1[lane]) + all(s.passing[half_steps][0]);
  const Single pull2 = hn::Load(singles, &s.pull2[lane]) + all(s.passing[half_steps][1]);
  return {fused(all(s.gain1), way1, fused(all(s.cross_gain), way2, pull1)),
          fused(all(s.gain2), way2, fused(all(s.cross_gain), way1, pull2))};
}

template <bool is_smooth, bool is_plain>
HWY_NOINLINE void take_steps(Strands& s) {
  const Single half = all(0.5);
  const Single gain1 = all(s.gain1);
  const Single gain2 = all(s.gain2);
  const Single kick = all(s.kick);
  const double belt = s.gain1 * s.web.fiber.v;
  const Single half_belt = all(belt / 2);
  const std::size_t count = s.count;
  for (std::size_t n = 0; n < Strands::steps; ++n) {
    const Single carried = all(belt * static_cast<double>(n));
    for (std::size_t lane = 0; lane < count; lane += singles_width) {
      const auto get = [lane](const Strands::Row& row) HWY_ATTR { return hn::Load(singles, &row[lane]); };
      const auto put = [lane](Single value, Strands::Row& row)
                           HWY_ATTR { hn::Store(value, singles, &row[lane]); };
      const float* normals =
          &s.normals[lane / max_lanes][(is_smooth ? 2 : 1) * n * max_lanes + lane % max_lanes];
      const Single z = hn::Load(singles, normals);
      Single angle = get(s.angle);
      if constexpr (is_smooth) {
        const Single released = all(s.carry) * get(s.curl);
        put(fused(kick, z, get(s.curl) - released), s.curl);
        angle = angle +
                fused(all(s.shared), z, fused(all(s.own), hn::Load(singles, normals + max_lanes), released));
      } else {
        angle = fused(kick, z, angle);
      }
      Single cos;
      Single sin;
      tangent_of(angle, cos, sin);
      const Single pull1 = get(s.pull1) + carried;
      const Single pull2 = get(s.pull2);
      const Single moved1 = get(s.moved1);
      const Single moved2 = get(s.moved2);
      const Single middle1 = fused(half, cos, moved1);
      const Single middle2 = fused(half, sin, moved2);
      std::array at_start{fused(gain1, moved1, pull1), fused(gain2, moved2, pull2)};
      std::array at_middle{fused(gain1, middle1, pull1 + half_belt), fused(gain2, middle2, pull2)};
      if constexpr (!is_plain) {
        at_start = general_pull(s, 2 * n, lane, moved1, moved2);
        at_middle = general_pull(s, 2 * n + 1, lane, middle1, middle2);
      }
      const Single turn = half * fused_minus(at_start[1], cos, at_start[0] * sin);
      const Single mid_cos = fused_minus(turn, fused(turn * half, cos, sin), cos);
      const Single mid_sin = fused(turn, fused_minus(turn * half, sin, cos), sin);
      put(fused(at_middle[0], mid_sin, fused_minus(at_middle[1], mid_cos, angle)), s.angle);
      put(moved1 + mid_cos, s.moved1);
      put(moved2 + mid_sin, s.moved2);
      put(middle1, s.along[n]);
      put(middle2, s.across[n]);
      if (n % Strands::direction_stride != 0) continue;
      put(angle + turn, s.headings[n / Strands::direction_stride]);
      put(mid_sin, s.sines[n / Strands::direction_stride]);
    }
  }
}

// In double precision, so that single precision need only hold the way from there.
void locate_starts(Strands& s) {
  const hn::Rebind<float, Doubles> narrow;
  const Vector per_cell = splat(1 / s.web.layout.cell);
  const Vector across = splat(s.cells_across);
  for (std::size_t lane = 0; lane < s.count; lane += width) {
    const auto put = [&](Vector value, Strands::Row& row)
                         HWY_ATTR { hn::StoreU(hn::DemoteTo(narrow, value), narrow, &row[lane]); };
    const Vector x = hn::Clamp(hn::LoadU(doubles, &s.start1[lane]) * per_cell, splat(-double{Strands::steps}),
                               splat(s.cells_along + Strands::steps));
    Vector y = hn::LoadU(doubles, &s.start2[lane]) * per_cell;
    y = y - across * hn::Floor(y * splat(1 / s.cells_across));
    put(hn::Floor(x), s.row);
    put(hn::Floor(y), s.column);
    put(x - hn::Floor(x), s.in_row);
    put(y - hn::Floor(y), s.in_column);
    put(across - hn::Floor(y), s.to_edge);
  }
}

// A block is shorter than the web is wide, so a point wraps once at most.
template <bool may_wrap>
HWY_INLINE void locate_lanes(Strands& s, std::size_t lane) {
  const Single in_cells = all(s.step / s.web.layout.cell);
  const Single rows = all(s.cells_along);
  const Single columns = all(std::floor(s.cells_across));
  const Single left_over = all(s.cells_across - std::floor(s.cells_across));
  const auto stride = hn::Set(wholes, static_cast<std::int32_t>(s.cells_along) + 2);
  const Single zero = all(0);
  const auto get = [lane](const Strands::Row& row) HWY_ATTR { return hn::Load(singles, &row[lane]); };
  const Single first_row = get(s.row) + all(1);
  const Single first_column = get(s.column);
  const Single in_row = get(s.in_row);
  const Single in_column = get(s.in_column);
  const Single to_edge = get(s.to_edge);
  Single squares = zero;
#pragma GCC unroll 4
  for (std::size_t n = 0; n < Strands::steps; ++n) {
    const Single x = fused(get(s.along[n]), in_cells, in_row);
    const Single row = hn::Min(hn::Max(hn::Floor(x) + first_row, zero), rows + all(1));
    const Single y = fused(get(s.across[n]), in_cells, in_column);
    Single column = hn::Floor(y) + first_column;
    if constexpr (may_wrap) {
      const auto is_under = y < hn::Neg(first_column);
      const auto is_over = y >= to_edge;
      const Single wrapped = y + hn::IfThenElse(is_under, first_column + left_over,
                                                hn::IfThenElseZero(is_over, hn::Neg(to_edge)));
      const Single from = hn::IfThenElse(is_under, columns, hn::IfThenZeroElse(is_over, first_column));
      column = hn::Min(hn::Max(hn::Floor(wrapped) + from, zero), columns);
    }
    hn::Store(hn::ConvertTo(wholes, column) * stride + hn::ConvertTo(wholes, row), wholes, &s.cells[n][lane]);
    if (n % Strands::direction_stride != 0) continue;
    const std::size_t i = n / Strands::direction_stride;
    const auto is_inside = hn::And(row > zero, row <= rows);
    const Single half_turns = fused(get(s.headings[i]), all(1 / pi), all(0.5));
    const Single bin =
        hn::Min((half_turns - hn::Floor(half_turns)) * all(direction_bins), all(direction_bins - 1));
    hn::Store(hn::ConvertTo(wholes, hn::IfThenElse(is_inside, bin, all(direction_bins))), wholes,
              &s.bins[i][lane]);
    const Single sin = hn::IfThenElseZero(is_inside, get(s.sines[i]));
    squares = fused(sin, sin, squares);
  }
  hn::Store(squares, singles, &s.squared_sines[lane]);
}

}  // namespace

void advance_strands(Strands& s) {
  if (s.web.model == LayDown::smooth)
    return s.is_plain() ? take_steps<true, true>(s) : take_steps<true, false>(s);
  s.is_plain() ? take_steps<false, true>(s) : take_steps<false, false>(s);
}

void locate_strands(Strands& s) {
  locate_starts(s);
  const Single reach = all(Strands::steps * s.step / s.web.layout.cell + 2);
  for (std::size_t lane = 0; lane < s.count; lane += singles_width) {
    const Single to_nearer_edge =
        hn::Min(hn::Load(singles, &s.column[lane]), hn::Load(singles, &s.to_edge[lane]));
    hn::AllTrue(singles, to_nearer_edge > reach) ? locate_lanes<false>(s, lane) : locate_lanes<true>(s, lane);
  }
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

Strands::Strands(const Web& of_web, std::size_t first, std::size_t used, std::int64_t first_step,
                 double phase)
    : web(of_web),
      step(web.step()),
      cells_along(web.cells_along()),
      cells_across(web.cells_across()),
      first_phase(phase),
      gain1(static_cast<float>(square(step / web.fiber.sigma1))),
      gain2(static_cast<float>(square(step / web.fiber.sigma2))),
      first_nozzle(first),
      count(used),
      next_step(first_step) {
  const Step noise = make_step({.model = web.model, .dt = step, .substeps = 1}, web.fiber);
  kick = static_cast<float>(noise.kick);
  carry = static_cast<float>(noise.carry);
  shared = static_cast<float>(noise.shared);
  own = static_cast<float>(noise.own);
  for (std::size_t lane = 0; lane < count; ++lane) places[lane] = web.place_of(first + lane);
  if (is_plain()) return;
  const Turn turn(web.fiber.phi);
  const Place gains{gain1, gain2};
  gain1 = static_cast<float>(turn.scaled(gains, {1, 0})[0]);
  cross_gain = static_cast<float>(turn.scaled(gains, {1, 0})[1]);
  gain2 = static_cast<float>(turn.scaled(gains, {0, 1})[1]);
  xi1.fill(web.beam.along * std::cos(phase_at(first_step)));
  xi2.fill(web.beam.across * std::sin(phase_at(first_step)));
}

double Strands::phase_at(std::int64_t time) const {
  return web.beam.swings() ? first_phase + 2 * pi * static_cast<double>(time) * step / web.beam.period : 0;
}

// The beam's place at the block's start goes into the pulls, so that single precision holds only its motion.
void Strands::prepare_general_pull() {
  const Turn turn(web.fiber.phi);
  const Place stiffness{step / square(web.fiber.sigma1), step / square(web.fiber.sigma2)};
  const Place first_row = turn.scaled(stiffness, {1, 0});
  const Place second_row = turn.scaled(stiffness, {0, 1});
  const auto pull_of = [&](double x, double y) {
    return std::array{static_cast<float>(first_row[0] * x + first_row[1] * y),
                      static_cast<float>(second_row[0] * x + second_row[1] * y)};
  };
  Place circle{std::cos(phase_at(next_step)), std::sin(phase_at(next_step))};
  const Place start{web.beam.along * circle[0], web.beam.across * circle[1]};
  for (std::size_t lane = 0; lane < count; ++lane) {
    const std::array pull = pull_of(xi1[lane] - start[0], xi2[lane] - start[1]);
    pull1[lane] = pull[0];
    pull2[lane] = pull[1];
  }
  const Turn half_step(web.beam.swings() ? 180 * step / web.beam.period : 0);
  for (std::size_t i = 0; i < passing.size(); ++i, circle = half_step.to_belt(circle)) {
    const double carried = web.fiber.v * step * static_cast<double>(i) / 2;
    passing[i] =
        pull_of(carried + start[0] - web.beam.along * circle[0], start[1] - web.beam.across * circle[1]);
  }
}

void Strands::advance() {
  const double belt = web.fiber.v * step;
  const double nozzles_at = cells_along * web.layout.cell - belt * static_cast<double>(next_step);
  const double stiffness1 = step / square(web.fiber.sigma1);
  const double stiffness2 = step / square(web.fiber.sigma2);
  for (std::size_t lane = 0; lane < count; ++lane) {
    start1[lane] = nozzles_at + xi1[lane];
    start2[lane] = places[lane] + xi2[lane];
    pull1[lane] = static_cast<float>(stiffness1 * xi1[lane]);
    pull2[lane] = static_cast<float>(stiffness2 * xi2[lane]);
  }
  if (!is_plain()) prepare_general_pull();
  moved1 = moved2 = {};
  MONORUN_KERNEL(advance_strands)(*this);
  for (std::size_t lane = 0; lane < count; ++lane) {
    xi1[lane] += step * moved1[lane] + belt * steps;
    xi2[lane] += step * moved2[lane];
    const auto turns = static_cast<std::int32_t>(angle[lane] * (0.5 / pi));
    angle[lane] = static_cast<float>(angle[lane] - 2 * pi * turns);
  }
  next_step += steps;
}

bool Strands::is_near_sample() const {
  const double half = cells_along * web.layout.cell / 2;
  return std::any_of(start1.begin(), start1.begin() + count,
                     [&](double x) { return std::abs(x - half) < half + step * (steps + 1); });
}

void Strands::locate() { MONORUN_KERNEL(locate_strands)(*this); }

}  // namespace monorun
#endif
