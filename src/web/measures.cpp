#include "web/measures.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/moments.hpp"

namespace monorun {
namespace {

// The sides, in cells, of the squares whose CV is given.
constexpr std::array<std::size_t, 16> cells_a_side{1,  2,  3,  4,  6,  8,   12,  16,
                                                   24, 32, 48, 64, 96, 128, 192, 256};
// The spread of n squares about their own mean is 3 / 4n too small, which is 3% here.
constexpr std::size_t fewest_squares = 25;

double sum_of(std::span<const std::uint64_t> counts) {
  return static_cast<double>(std::reduce(counts.begin(), counts.end()));
}

double cv_of(const Moments& moments) {
  return std::isnan(moments.sd()) ? missing : moments.rmse(moments.mean()) / moments.mean();
}

double cv_of_squares(const Tally& tally, std::size_t side) {
  std::vector<double> squares(tally.rows / side);
  if (side > 1 && squares.size() * (tally.columns / side) < fewest_squares) return missing;
  Moments moments;
  for (std::size_t first = 0; first + side <= tally.columns; first += side) {
    std::ranges::fill(squares, 0);
    for (std::size_t column = first; column < first + side; ++column) {
      for (std::size_t i = 0; i < squares.size(); ++i)
        squares[i] += sum_of(tally.column(column).subspan(i * side, side));
    }
    for (const double steps : squares) moments.add(steps);
  }
  return cv_of(moments);
}

}  // namespace

std::vector<Field> web_fields(const Web& widest) {
  const double cell = widest.layout.cell;
  const auto centre = [cell](std::size_t i) { return (static_cast<double>(i) + 0.5) * cell; };
  const Dimension across{.name = "across",
                         .description = "Centre of a cell across the belt",
                         .size = static_cast<std::size_t>(widest.cells_across()),
                         .coordinate = centre,
                         .is_padded = true};
  const Dimension along{.name = "along",
                        .description = "Centre of a cell along the belt, which moves towards larger values",
                        .size = static_cast<std::size_t>(widest.cells_along()),
                        .coordinate = centre};
  const Dimension cell_size{
      .name = "cell_size",
      .description = "Side of a square of cells",
      .size = cells_a_side.size(),
      .coordinate = [cell](std::size_t i) { return cell * static_cast<double>(cells_a_side.at(i)); }};
  const Dimension direction{
      .name = "direction",
      .description = "Middle of a bin of angles to the belt's direction, in degrees",
      .size = direction_bins,
      .coordinate = [](std::size_t i) { return (static_cast<double>(i) + 0.5) * 180 / direction_bins - 90; }};
  // The checksums of stored studies depend on this order.
  return {{"basis_weight", "Mean mass an area"},
          {"cv", "Standard deviation of the cells' weights over their mean"},
          {"md_cd", "Mean of cos^2 of the fibers' angle to the belt, over the mean of sin^2"},
          {"profile_cv", "Standard deviation of the profile over its mean: how streaky the web is"},
          {"cv_by_size", "The cv of larger squares; NaN where the sample has too few", {cell_size}},
          {"directions", "Share of the fibers' length in each direction", {direction}},
          {"profile", "Mass an area across the belt, averaged along it; NaN past the web's width", {across}},
          {"weight", "Mass an area in each cell; NaN past the web's width", {across, along}}};
}

void measure_web(const Web& web, const Tally& tally, ResultRow row) {
  const double weight_a_step = web.layout.titer * web.step() / square(web.layout.cell);
  const auto rows = static_cast<double>(tally.rows);
  const std::span profile = row.at("profile");
  Moments streaks;
  double steps = sum_of(tally.column(tally.columns));
  for (std::size_t i = 0; i < tally.columns; ++i) {
    const double in_column = sum_of(tally.column(i));
    steps += in_column;
    streaks.add(profile[i] = weight_a_step * in_column / rows);
  }
  const std::span directions = tally.directions.first(direction_bins);
  const double with_direction = sum_of(directions);
  const double cv = cv_of_squares(tally, 1);

  row.set("basis_weight", weight_a_step * steps / (rows * web.cells_across()));
  row.set("cv", cv);
  row.set("md_cd", with_direction / (Tally::sine_unit * static_cast<double>(tally.squared_sines)) - 1);
  row.set("profile_cv", cv_of(streaks));
  std::ranges::transform(cells_a_side, row.at("cv_by_size").begin(),
                         [&](std::size_t side) { return side == 1 ? cv : cv_of_squares(tally, side); });
  std::ranges::transform(directions, row.at("directions").begin(),
                         [&](std::uint64_t count) { return static_cast<double>(count) / with_direction; });
  auto weight = row.at("weight").begin();
  for (std::size_t i = 0; i < tally.columns; ++i) {
    for (const std::uint64_t count : tally.column(i)) *weight++ = weight_a_step * static_cast<double>(count);
  }
}

}  // namespace monorun
