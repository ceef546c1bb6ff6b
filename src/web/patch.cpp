#include "web/patch.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace monorun {
namespace {

constexpr double pixels_a_side = 1000;  // finer detail would not show in a picture
constexpr double ranges_a_side = 40;    // and in a larger patch, nor would the loops

}  // namespace

Patch::Patch(const Web& web, std::size_t most_points)
    : length_(web.sample_length()), width_(web.width()), step_(web.step()), most_points_(most_points) {
  const Parameters& p = web.fiber;
  // Over this length a fiber turns by half a radian or less.
  const double detail = std::max(step_, std::min(0.25 / square(p.A), 0.2 * std::min(p.sigma1, p.sigma2)));
  const double room = static_cast<double>(most_points) * p.v * web.spacing /
                      static_cast<double>(web.beam.rows);  // area for each length a point
  side_ = std::min({std::max(std::sqrt(room * detail), room / pixels_a_side), std::max(length_, width_),
                    std::max(ranges_a_side * std::max(p.sigma1, p.sigma2), 4 * web.spacing)});
  stride_ = std::llround(std::max(detail, side_ / pixels_a_side) / step_);
  spots_.reserve(most_points + 1);
}

bool Patch::holds(const Spot& spot, double margin) const {
  return std::abs(spot.along - length_ / 2) < std::min(side_, length_) / 2 + margin &&
         std::abs(spot.across - width_ / 2) <= side_ / 2 + margin;
}

Patch::Spot Patch::wrapped(double x, double y, std::int64_t step, std::size_t from_nozzle) const {
  const double wraps = std::floor(y / width_);
  return {x, y - wraps * width_, step, static_cast<std::uint32_t>(from_nozzle),
          static_cast<std::int32_t>(wraps)};
}

void Patch::add(const Strands& strands) {
  const double block = step_ * (Strands::steps + 1);
  const std::int64_t first = strands.next_step - std::int64_t{Strands::steps};
  const std::int64_t skipped = (stride_ - first % stride_) % stride_;
  for (std::size_t lane = 0; lane < strands.count; ++lane) {
    const double x = strands.start1[lane];
    const double y = strands.start2[lane];
    if (std::abs(x - length_ / 2) > side_ / 2 + block || !holds(wrapped(x, y, 0, 0), block)) continue;
    for (std::int64_t n = skipped; n < std::int64_t{Strands::steps}; n += stride_) {
      keep(wrapped(x + step_ * strands.along[n][lane], y + step_ * strands.across[n][lane], first + n,
                   strands.first_nozzle + lane));
    }
  }
}

// The side ends as the first of its falling values that has room, whichever spots came first.
void Patch::keep(const Spot& spot) {
  if (holds(spot)) spots_.push_back(spot);
  while (spots_.size() > most_points_) {
    side_ *= 0.97;
    std::erase_if(spots_, [&](const Spot& kept) { return !holds(kept); });
  }
}

void Patch::pack(std::string& bytes) const {
  bytes.append(reinterpret_cast<const char*>(&side_), sizeof(side_));
  bytes.append(reinterpret_cast<const char*>(spots_.data()), spots_.size() * sizeof(Spot));
}

void Patch::add_packed(std::string_view bytes) {
  double side = 0;
  bytes.remove_prefix(bytes.copy(reinterpret_cast<char*>(&side), sizeof(side)));
  side_ = std::min(side_, side);
  std::erase_if(spots_, [&](const Spot& kept) { return !holds(kept); });
  for (Spot spot{}; !bytes.empty(); keep(spot))
    bytes.remove_prefix(bytes.copy(reinterpret_cast<char*>(&spot), sizeof(spot)));
}

void Patch::write(std::span<const std::span<double>> to) {
  std::ranges::sort(spots_, {}, [](const Spot& spot) { return std::pair(spot.nozzle, spot.step); });
  const auto is_break = [&](const Spot& a, const Spot& b) {
    return std::tuple(a.nozzle, a.step + stride_, a.wraps) != std::tuple(b.nozzle, b.step, b.wraps);
  };
  std::vector<std::span<const Spot>> pieces;
  for (std::size_t first = 0, end = 1; end <= spots_.size(); ++end) {
    if (end < spots_.size() && !is_break(spots_[end - 1], spots_[end])) continue;
    if (end - first > 1) pieces.emplace_back(&spots_[first], end - first);
    first = end;
  }
  std::ranges::stable_sort(pieces, {}, [](std::span<const Spot> spots) { return spots[0].step; });
  for (const std::span<double> channel : to) std::ranges::fill(channel, missing);
  for (std::size_t i = 0, n = 0; i < pieces.size(); ++i) {
    for (const Spot& spot : pieces[i]) {
      to[along][n] = spot.along;
      to[across][n] = spot.across;
      to[time][n] = (static_cast<double>(spot.step) + 0.5) * step_;
      to[nozzle][n] = spot.nozzle;
      to[piece][n++] = static_cast<double>(i);
    }
  }
}

}  // namespace monorun
