// Usage: bench_kernels SERIES.f64
// Prints a name and the seconds of each timing, and then the curves of the series, which has dt = 5e-4.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chrono>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "estimate/runs/curves.hpp"
#include "simd/target.hpp"
#include "support/fibers.hpp"

namespace monorun {
namespace {

// The second of two runs, as a study's memory is warm for all but its first path.
template <class Work>
void time(std::string_view name, double units, Work work) {
  work();
  const auto start = std::chrono::steady_clock::now();
  work();
  fmt::print("{} {}\n", name,
             std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() / units);
}

void run(const std::filesystem::path& series) {
  if (const char* target = std::getenv("MONORUN_TARGET")) limit_vector_target(target);
  const Parameters point{5, 0.1, 0.02, 1, 1, std::sqrt(5.0)};
  time("euler_step", 16 * 20000 * 250, [&] {
    testing::simulate_point({LayDown::smooth, FiberScheme::euler, 5e-4, 20000, 250}, point, 16);
  });
  const std::vector<Stream> streams(max_lanes);
  std::vector<float> normals(4096);
  time("normal", 4096 * 20000, [&] {
    for (std::int64_t i = 0; i < 20000; ++i) draw_across(streams, 64 * i, normals);
  });

  std::vector<double> x(std::filesystem::file_size(series) / sizeof(double));
  std::ifstream(series, std::ios::binary).read(reinterpret_cast<char*>(x.data()), std::ssize(x) * 8);
  Curves curves;
  time("curves", 1, [&] { curves = compute_curves(x, 5e-4, 400, Ties::skip); });
  fmt::print("L {}\nA_hat {}\n", fmt::join(curves.L, " "), fmt::join(curves.A_hat, " "));
}

}  // namespace
}  // namespace monorun

int main(int argc, char** argv) try {
  monorun::run(argc > 1 ? argv[1] : "");
} catch (const std::exception& error) {
  static_cast<void>(std::fputs(error.what(), stderr));
  return 1;
}
