// Usage: validate_series < config/validation-series.txt
// Estimates A, with the default settings, for many series of each listed family. Prints a CSV row for each.
#include <fmt/format.h>

#include <iostream>
#include <sstream>

#include "estimate/estimate.hpp"
#include "support/families.hpp"

namespace {

void estimate_family(const std::string& line, std::uint64_t seed) {
  std::string goal;
  std::string name;
  double parameter = 0;
  double values = 0;
  double scale = 0;
  std::uint32_t count = 0;
  if (!(std::istringstream(line) >> goal >> name >> parameter >> values >> scale >> count))
    throw std::runtime_error("Cannot read: " + line);
  const monorun::testing::Family family(name, parameter, static_cast<std::size_t>(values));
  for (std::uint32_t number = 0; number < count; ++number) {
    std::vector<double> x = family.series(number, seed);
    for (double& value : x) value *= scale;
    const monorun::Estimate e = monorun::estimate_series(x, 1, {.k_max = monorun::default_k_max(x.size())});
    fmt::print("{},{},{},{},{},{},{},{},{},{},{},{},{},{}\n", goal, name, parameter, values, scale, e.A_star,
               e.A_corrected, e.A_se, e.A_low, e.A_high, e.k_low, e.k_high, monorun::name_of(e.verdict()),
               monorun::name_of(e.cause));
  }
}

}  // namespace

int main(int argc, char** argv) {
  try {
    fmt::print("goal,family,parameter,N,A,A_star,A_corrected,A_se,A_low,A_high,k_low,k_high,verdict,cause\n");
    for (std::string line; std::getline(std::cin, line);) {
      if (!line.empty() && line[0] != '#') estimate_family(line, argc > 1 ? std::stoull(argv[1]) : 1);
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
