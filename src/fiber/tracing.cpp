#include "fiber/tracing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace monorun {
namespace {

// Neighbouring bends correlate by 1/4 for a Brownian angle, by more for a smoother one, and by -2/3 for
// noise.
constexpr double brownian_correlation = 0.25;
constexpr double clean_correlation = 0.05;  // where noise is a fifth of the squared bends
constexpr double noisy_correlation = -0.15;
constexpr double shortest_chord_in_pixels = 2.5;  // shorter ones have only the lattice's few directions
constexpr double finest_lattice = 0.05;           // in steps: its noise then bends by 0.035 radians
constexpr double widest_exact_bend = 0.4;         // squared; past this, even points lose turns too
constexpr double widest_squared_bend = 0.5;
constexpr double most_lost_turns = 0.02;  // past this, their error is itself a guess
// Bends are seen modulo a turn, so their mean square levels off while the loss keeps growing.
constexpr double hopeless_squared_bend = 1.7;  // a Brownian angle has then lost a tenth of A

// A chord falls short of its arc by a share of the mean squared bend: 1/24 for arcs of circles, and 1/8 for a
// Brownian angle. Skeletons cut a little more, and corners, which are the farthest points, less.
struct Losses {
  double shortfall, shortfall_se;  // the middle and a third of the range over simulated fibers
  double turns;                    // the most that those lost of A, over the square of the mean squared bend
};
constexpr Losses of_points{0.10, 0.05, 0.035};
constexpr Losses of_corners{0.032, 0.02, 0.012};
constexpr double least_length_error = 0.002;  // the noise that corners keep

// Each point that is kept lies a chord or more from the last. A gap that is shorter than that is closed.
Trace thinned(const Trace& trace, double chord, double usual_step) {
  Trace kept{{trace.x[0]}, {trace.y[0]}};
  for (std::size_t last = 0, seen = 0, n = 1; n < trace.size(); ++n) {
    if (std::isnan(trace.x[n])) continue;
    const double lost = static_cast<double>(n - 1 - std::exchange(seen, n)) * usual_step;
    if (lost <= chord && std::hypot(trace.x[n] - trace.x[last], trace.y[n] - trace.y[last]) < chord) continue;
    const auto places = static_cast<std::size_t>(lost > chord ? std::round(lost / chord) : 0);
    for (std::vector<double>* values : {&kept.x, &kept.y}) values->insert(values->end(), places, missing);
    kept.x.push_back(trace.x[n]);
    kept.y.push_back(trace.y[n]);
    last = n;
  }
  return kept;
}

// The variance of the points across the fiber. Noise adds 6 and -4 times it, over the squared chord, to the
// mean square and the mean product of the bends.
double noise_of(const Segments& segments) {
  return std::fmax(0, brownian_correlation - segments.bend_correlation) * segments.squared_bend *
         square(segments.mean()) / (6 * brownian_correlation + 4);
}

struct Thinning {
  Segments segments;
  double noise = 0;
};

Thinning thin_out(std::vector<Trace>& traces, Segments segments, double pixel, double v) {
  const double usual_step = segments.mean();
  double noise = pixel > usual_step / shortest_chord_in_pixels ? 0 : noise_of(segments);
  std::vector<Trace> chosen;
  bool is_clean =
      pixel <= usual_step / shortest_chord_in_pixels && segments.bend_correlation >= clean_correlation;
  for (double chord = std::max(shortest_chord_in_pixels * pixel, 1.4 * usual_step); !is_clean; chord *= 1.4) {
    std::vector<Trace> fewer;
    fewer.reserve(traces.size());
    for (const Trace& trace : traces) fewer.push_back(thinned(trace, chord, usual_step));
    Segments next(fewer, v);
    if (next.sorted.size() < 30) break;
    // Past the least bends, thinning loses more of the fiber than of the noise.
    if (!chosen.empty() && next.squared_bend > std::max(widest_squared_bend, segments.squared_bend)) break;
    noise = std::max(noise, noise_of(next));
    is_clean = !(next.bend_correlation < clean_correlation);
    segments = std::move(next);
    chosen = std::move(fewer);
  }
  if (!chosen.empty()) traces = std::move(chosen);
  return {std::move(segments), noise};
}

Tracing tracing_of(Tracing::Kind kind, double squared_bend, double noise_over_chord) {
  const Losses& losses = kind == Tracing::Kind::corners ? of_corners : of_points;
  const double noise = std::min(noise_over_chord, squared_bend / 6);
  const double own_bend = squared_bend - 6 * noise;
  return {kind, 1 + losses.shortfall * own_bend - noise,
          std::hypot(losses.shortfall_se * own_bend, noise / 2, least_length_error),
          losses.turns * square(squared_bend), squared_bend > hopeless_squared_bend};
}

}  // namespace

double lattice_of(std::span<const Trace> traces, double usual_step) {
  std::vector<double> moves;
  for (const auto& [x, y] : traces) {
    for (std::size_t n = 1; n < x.size() && moves.size() < 20000; ++n) {
      for (const double move : {std::abs(x[n] - x[n - 1]), std::abs(y[n] - y[n - 1])}) {
        if (move > 1e-6 * usual_step) moves.push_back(move);
      }
    }
  }
  if (moves.size() < 20) return 0;
  const double side = std::ranges::min(moves);
  const auto whole = std::ranges::count_if(
      moves, [&](double move) { return std::abs(std::remainder(move / side, 1)) < 0.15; });
  return side > finest_lattice * usual_step && 10 * whole > 9 * std::ssize(moves) ? side : 0;
}

bool Tracing::is_coarse() const { return lost_turns > most_lost_turns; }

Tracing undo_tracing(std::vector<Trace>& traces, Segments segments, double v) {
  if (segments.sorted.size() < 30) return {};
  const double step = segments.mean();
  const double pixel = lattice_of(traces, step);
  const double chance = 3 / std::sqrt(static_cast<double>(segments.sorted.size()));
  const bool is_noisy = segments.bend_correlation < noisy_correlation - chance;
  const bool is_even = pixel == 0 && !is_noisy && segments.are_even();
  if (is_even && segments.squared_bend < widest_exact_bend) return {};

  Tracing tracing;
  std::string what;
  const bool is_uneven = segments.quantile(0.9) > 1.8 * segments.quantile(0.1);
  if (is_uneven && !is_noisy && !segments.long_ones_bend_more && step > shortest_chord_in_pixels * pixel) {
    tracing = tracing_of(Tracing::Kind::corners, segments.squared_bend, 0);
    what = "the corners of a simplified polyline";
  } else {
    what = pixel > 0  ? fmt::format("rounded to whole pixels of {:.3g}", pixel)
           : is_noisy ? "noisy"
           : is_even  ? "so far apart that they cut the bends short"
                      : fmt::format("unevenly spaced, from {:.3g} to {:.3g} apart", segments.sorted.front(),
                                    segments.sorted.back());
    const Thinning thin = thin_out(traces, std::move(segments), pixel, v);
    tracing = tracing_of(Tracing::Kind::points, thin.segments.squared_bend,
                         thin.noise / square(thin.segments.mean()));
  }
  warn(tracing.findings, "traced_points",
       "The points are {}, and were resampled by arc length. The fiber's length is known to {:.2g}%, and the "
       "standard errors include that.{}",
       what, 100 * tracing.error,
       tracing.is_coarse()
           ? " The trace is so coarse that it may have lost loops: trace with finer pixels, or simplify less."
           : "");
  return tracing;
}

}  // namespace monorun
