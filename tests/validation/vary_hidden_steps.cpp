// Usage: vary_hidden_steps CHANCE... < DOUBLES
// Prints the long-time A of one series, its error and the verdict, for each value of hidden_step_chance.
#include <fmt/format.h>

#include <cstdio>
#include <cstdlib>

#include "estimate/correction.hpp"

int main(int argc, char** argv) {
  std::vector<double> x;
  for (double value = 0; std::fread(&value, sizeof value, 1, stdin) == 1;) x.push_back(value);
  const monorun::Track track{x};
  for (int i = 1; i < argc; ++i) {
    const monorun::Correction found = correct({&track, 1}, monorun::ScaleChoice::coarsest,
                                              {.hidden_step_chance = std::strtod(argv[i], nullptr)});
    std::puts(
        fmt::format("{} {} {}", found.quoted.A, found.quoted.A_se, name_of(verdict_of(found.cause))).c_str());
  }
}
