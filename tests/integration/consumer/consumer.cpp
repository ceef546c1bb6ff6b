// Estimates A for the values on standard input, with dt = 0.5: as one series, as two tracks in a plane, and
// as the logarithms of prices.
#include <cmath>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <iterator>
#include <monorun/monorun.hpp>
#include <stdexcept>
#include <vector>

int main() {
  const std::vector<double> values(std::istream_iterator<double>(std::cin), {});
  try {
    const monorun::Result result = monorun::estimate(values.data(), values.size(), 0.5);
    std::cout.precision(17);
    std::cout << result.verdict << ' ' << result.A_corrected << ' ' << result.A_se << ' ' << result.A_star
              << '\n';
    const monorun::Scales all = monorun::estimate_scales(values.data(), values.size(), 0.5, "coarsest");
    std::cerr.precision(17);
    for (const monorun::DiffusiveScale& scale : all.scales) std::cerr << scale.A << ' ' << scale.A_se << '\n';
    const std::size_t frames = values.size() / 4;
    const monorun::Tracks pooled =
        monorun::estimate_tracks({{values.data(), frames}, {&values[2 * frames], frames}}, 2, 0.5);
    std::ofstream("tracks.txt") << std::setprecision(17) << pooled.A_corrected << ' '
                                << pooled.coordinates[1].A << ' ' << pooled.track_D[1] << '\n';
    std::vector<double> prices(values.size());
    for (std::size_t n = 0; n < values.size(); ++n) prices[n] = std::exp(values[n] / 200);
    const monorun::TracksAndState tested =
        monorun::estimate_with_state_test({{prices.data(), prices.size()}}, 1, 0.5);
    std::ofstream file("state.txt");
    for (const monorun::VaryingA& one : tested.varying)
      file << one.coordinate << ' ' << one.grows_like_x << '\n';
  } catch (const std::invalid_argument& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
