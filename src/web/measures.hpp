#pragma once

#include <vector>

#include "task/fields.hpp"
#include "web/tally.hpp"

namespace monorun {

// The spread of n squares about their own mean is 3 / 4n too small, which is 3% here.
inline constexpr std::size_t fewest_squares = 25;

// The sizes at which a study judges its webs, beside that of the cell.
struct WebSizes {
  std::vector<double> of_clouds;  // the least and the largest wavelength
  std::vector<double> of_cv;      // sides of squares, each a whole number of cells
  bool have_units = false;
  bool keeps_map = true;
};

// The results of a study's webs, of which `widest` has the most cells across.
std::vector<Field> web_fields(const Web& widest, const WebSizes& sizes);

// The row has those fields.
void measure_web(const Web& web, const WebSizes& sizes, const Tally& tally, ResultRow row);

// That of as much fiber in straight lines, of random places and directions.
double cv_of_random_fibers(const Web& web);

}  // namespace monorun
