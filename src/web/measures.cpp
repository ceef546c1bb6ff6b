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

WebSchema::WebSchema(const Web& widest, std::vector<Named> fiber_parameters) {
  const double cell = widest.layout.cell;
  const auto centre = [cell](std::size_t i) { return (static_cast<double>(i) + 0.5) * cell; };
  dimensions_ = {
      {"across", "Centre of a cell across the belt", static_cast<std::size_t>(widest.cells_across()), centre,
       true},
      {"along", "Centre of a cell along the belt, which moves towards larger values",
       static_cast<std::size_t>(widest.cells_along()), centre},
      {"cell_size", "Side of a square of cells", cells_a_side.size(),
       [cell](std::size_t i) { return cell * static_cast<double>(cells_a_side.at(i)); }},
      {"direction", "Middle of a bin of angles to the belt's direction, in degrees", direction_bins,
       [](std::size_t i) { return (static_cast<double>(i) + 0.5) * 180 / direction_bins - 90; }}};
  const auto array = [&](std::string_view name, std::string_view description, std::size_t first,
                         std::size_t count) {
    return Field{name, description, nullptr, Axis::own, {}, std::span(dimensions_).subspan(first, count)};
  };
  // The checksums of stored studies depend on this order, which `measure` follows.
  fields_ = {
      {"basis_weight", "Mean mass an area"},
      {"cv", "Standard deviation of the cells' weights over their mean"},
      {"md_cd", "Mean of cos^2 of the fibers' angle to the belt, over the mean of sin^2"},
      {"profile_cv", "Standard deviation of the profile over its mean: how streaky the web is"},
      array("cv_by_size", "The cv of larger squares; NaN where the sample has too few", 2, 1),
      array("directions", "Share of the fibers' length in each direction", 3, 1),
      array("profile", "Mass an area across the belt, averaged along it; NaN past the web's width", 0, 1),
      array("weight", "Mass an area in each cell; NaN past the web's width", 0, 2)};
  fiber_parameters.push_back({"spacing", "Distance between neighbouring nozzles", "web"});
  schema_ = {
      .parameters = std::move(fiber_parameters),
      .derived = {{"step", "Length of fiber that a step of the integrator lays"}},
      .channels = {{"patch_along", "Place along the belt of a point of the patch; NaN past the last"},
                   {"patch_across", "Its place across the belt"},
                   {"patch_time", "When it was laid, as a length of fiber"},
                   {"patch_nozzle", "The nozzle that laid it, from 0"},
                   {"patch_piece", "Its unbroken piece of fiber, numbered in the order they were begun"}},
      .fields = fields_,
      .true_A = {},
      .own_summaries = {{"basis_weight"}, {"cv"}, {"md_cd"}, {"profile_cv"}},
      .format_version = 4,
      .dimensions = dimensions_,
      .lowest = {"cv", "The most even setting"}};
}

std::vector<double> WebSchema::measure(const Web& web, const Tally& tally) const {
  const double weight_a_step = web.layout.titer * web.step() / square(web.layout.cell);
  const auto rows = static_cast<double>(tally.rows);
  std::vector<double> profile(dimensions_[0].size, missing);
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

  std::vector<double> values{
      weight_a_step * steps / (rows * web.cells_across()), cv,
      with_direction / (Tally::sine_unit * static_cast<double>(tally.squared_sines)) - 1, cv_of(streaks)};
  values.reserve(values_per_row(fields_, 0));
  for (const std::size_t side : cells_a_side) values.push_back(side == 1 ? cv : cv_of_squares(tally, side));
  for (const std::uint64_t count : directions) values.push_back(static_cast<double>(count) / with_direction);
  values.insert(values.end(), profile.begin(), profile.end());
  for (std::size_t i = 0; i < tally.columns; ++i) {
    for (const std::uint64_t count : tally.column(i))
      values.push_back(weight_a_step * static_cast<double>(count));
  }
  values.resize(values_per_row(fields_, 0), missing);
  return values;
}

}  // namespace monorun
