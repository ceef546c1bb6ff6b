#include "web/measures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/moments.hpp"
#include "base/text.hpp"
#include "task/schema.hpp"
#include "web/spectrum.hpp"

namespace monorun {
namespace {

// The sides, in cells, of the squares whose CV is given.
constexpr std::array<std::size_t, 16> cells_a_side{1,  2,  3,  4,  6,  8,   12,  16,
                                                   24, 32, 48, 64, 96, 128, 192, 256};
constexpr int web_version = 2;

double sum_of(std::span<const std::uint64_t> counts) {
  return static_cast<double>(std::reduce(counts.begin(), counts.end()));
}

double cv_of(const Moments& moments) {
  return std::isnan(moments.sd()) ? missing : moments.rmse(moments.mean()) / moments.mean();
}

// The steps in each of a map's whole squares, line by line along the belt. Such sums are exact.
struct Squares {
  const std::uint64_t* steps;
  std::size_t stride, rows, columns;

  // Those of so many times the side, in `room`.
  Squares joined(std::size_t factor, std::vector<std::uint64_t>& room) const {
    Squares larger{nullptr, rows / factor, rows / factor, columns / factor};
    room.assign(larger.rows * larger.columns, 0);
    std::vector<std::uint64_t> line(larger.rows * factor);
    for (std::size_t column = 0; column < larger.columns; ++column) {
      std::ranges::fill(line, 0);
      for (std::size_t i = column * factor; i < (column + 1) * factor; ++i)
        std::transform(line.begin(), line.end(), steps + i * stride, line.begin(), std::plus{});
      for (std::size_t i = 0; i < factor; ++i) {
        for (std::size_t row = 0; row < larger.rows; ++row)
          room[column * larger.rows + row] += line[row * factor + i];
      }
    }
    larger.steps = room.data();
    return larger;
  }

  [[nodiscard]] double cv() const {
    Moments moments;
    for (std::size_t column = 0; column < columns; ++column) {
      for (std::size_t row = 0; row < rows; ++row)
        moments.add(static_cast<double>(static_cast<std::int64_t>(steps[column * stride + row])));
    }
    return cv_of(moments);
  }
};

// Each side past 3 is twice the one two before it.
void find_cv_by_size(const Squares& cells, std::span<double> cvs) {
  std::array<Squares, cells_a_side.size()> squares{cells};
  std::array<std::vector<std::uint64_t>, cells_a_side.size()> room;
  cvs[0] = cells.cv();
  for (std::size_t i = 1; i < squares.size(); ++i) {
    squares[i] = i < 3 ? cells.joined(cells_a_side[i], room[i]) : squares[i - 2].joined(2, room[i]);
    cvs[i] = squares[i].rows * squares[i].columns < fewest_squares ? missing : squares[i].cv();
  }
}

// As in cv_20mm and cv_0p5mm.
std::string name_of_cv(double side, bool has_unit) {
  const std::string digits = fmt::format("{:.9f}", has_unit ? 1000 * side : side);
  std::string_view kept = std::string_view(digits).substr(0, digits.find_last_not_of('0') + 1);
  if (kept.ends_with('.')) kept.remove_suffix(1);
  return fmt::format("cv_{}{}", replace_all(kept, ".", "p"), has_unit ? "mm" : "");
}

std::vector<Field> fields_of_second_version(const Web& widest, const WebSizes& sizes) {
  const Dimension wavelength{
      .name = "wavelength",
      .description = "Middle of a band of wavelengths, an eighth of an octave wide",
      .size = count_bands(static_cast<std::size_t>(std::max(widest.cells_along(), widest.cells_across()))),
      .coordinate = [cell = widest.layout.cell](std::size_t i) { return cell * wavelength_of_band(i); },
      .is_padded = true};
  std::vector<Field> fields{
      {"cv_relative", "cv divided by that of randomly laid straight fibers of the same weight and titer"},
      {"cloudiness", "Root of the part of cv^2 whose wavelengths lie within cloud_sizes"},
      {"spectrum", "The part of cv^2 in each band of wavelengths; NaN past the web's size", {wavelength}}};
  for (const double side : sizes.of_cv)
    fields.push_back({name_of_cv(side, sizes.have_units), "The cv of squares of this side"});
  fields.push_back({.name = "web_version",
                    .description = "1 for a web from before the spectrum was stored, else 2",
                    .current_version = web_version});
  for (Field& field : fields) field.since = {web_version, format_of_designs};
  return fields;
}

}  // namespace

// The density of such lines has the covariance 1 / (pi r) times its mean. Over a square of the side c, that
// adds up to c^3 (4 asinh 1 - 4 (sqrt 2 - 1) / 3) / pi.
double cv_of_random_fibers(const Web& web) {
  return std::sqrt(0.9464020088 / (web.fiber_per_area() * web.layout.cell));
}

std::vector<Field> web_fields(const Web& widest, const WebSizes& sizes) {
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
  std::vector<Field> fields{
      {"basis_weight", "Mean mass per unit area"},
      {"cv", "Standard deviation of the cells' weights over their mean"},
      {"md_cd", "Mean of cos^2 of the fibers' angle to the belt, over the mean of sin^2"},
      {"profile_cv", "Standard deviation of the profile over its mean: how streaky the web is"},
      {"cv_by_size", "The cv of larger squares; NaN where the sample has too few", {cell_size}},
      {"directions", "Share of the fibers' length in each direction", {direction}},
      {"profile",
       "Mass per unit area across the belt, averaged along it; NaN past the web's width",
       {across}},
      {"weight", "Mass per unit area in each cell; NaN past the web's width", {across, along}}};
  if (!sizes.keeps_map) fields.pop_back();
  std::ranges::move(fields_of_second_version(widest, sizes), std::back_inserter(fields));
  return fields;
}

void measure_web(const Web& web, const WebSizes& sizes, const Tally& tally, ResultRow row) {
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
  const Squares cells{tally.column(0).data(), tally.rows + 2, tally.rows, tally.columns};
  find_cv_by_size(cells, row.at("cv_by_size"));
  const double cv = row.at("cv_by_size")[0];

  row.set("basis_weight", weight_a_step * steps / (rows * web.cells_across()));
  row.set("cv", cv);
  row.set("md_cd", with_direction / (Tally::sine_unit * static_cast<double>(tally.squared_sines)) - 1);
  row.set("profile_cv", cv_of(streaks));
  std::ranges::transform(directions, row.at("directions").begin(),
                         [&](std::uint64_t count) { return static_cast<double>(count) / with_direction; });
  std::vector<double> own_map(sizes.keeps_map ? 0 : tally.rows * tally.columns);
  const std::span map =
      sizes.keeps_map ? row.at("weight").first(tally.rows * tally.columns) : std::span(own_map);
  auto weight = map.begin();
  for (std::size_t i = 0; i < tally.columns; ++i) {
    for (const std::uint64_t count : tally.column(i))
      *weight++ = weight_a_step * static_cast<double>(static_cast<std::int64_t>(count));
  }

  const double cell = web.layout.cell;
  row.set("web_version", web_version);
  row.set("cv_relative", cv / cv_of_random_fibers(web));
  row.set("cloudiness",
          std::sqrt(split_variance(map, tally.rows, {sizes.of_clouds[0] / cell, sizes.of_clouds[1] / cell},
                                   row.at("spectrum"))));
  std::vector<std::uint64_t> room;
  for (const double side : sizes.of_cv)
    row.set(name_of_cv(side, sizes.have_units),
            cells.joined(static_cast<std::size_t>(cells_in(side, cell)), room).cv());
}

}  // namespace monorun
