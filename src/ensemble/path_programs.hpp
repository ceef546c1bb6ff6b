#pragma once

#include "equations/program.hpp"
#include "equations/scheme.hpp"

// Many paths of a user's equations, with their stops, walls and jumps, reduced to measures as they are made.
namespace monorun::ensemble {

// The states that the three programs share. The variables come first.
struct Registers {
  std::size_t variables, jumps, integrands, noises;

  [[nodiscard]] std::size_t steps_made() const { return variables; }
  // The chance that the path has not stopped, over a uniform number of its own. At 1 or less it has stopped.
  [[nodiscard]] std::size_t survival() const { return variables + 1; }
  [[nodiscard]] std::size_t key() const {
    return variables + 2;
  }  // of all its random numbers but the normals
  // How much of its rate's integral is left until a count's next jump, and how many it has made.
  [[nodiscard]] std::size_t clock(std::size_t jump) const { return key() + 1 + 2 * jump; }
  [[nodiscard]] std::size_t jumps_made(std::size_t jump) const { return clock(jump) + 1; }
  // An integrand's value now, and its sum over the steps, which takes half of the first.
  [[nodiscard]] std::size_t latest(std::size_t integrand) const { return clock(jumps) + 2 * integrand; }
  [[nodiscard]] std::size_t sum(std::size_t integrand) const { return latest(integrand) + 1; }
  [[nodiscard]] std::size_t shared() const { return latest(integrands); }

  // These are of `finish` alone. The normals are those of the step in which the path stopped.
  [[nodiscard]] std::size_t normal(std::size_t noise) const { return shared() + noise; }
  [[nodiscard]] std::size_t output(std::size_t i) const { return normal(noises) + i; }
};

// The outputs are each measure's number, then whether the path has stopped, then whether it has diverged, and
// then any moments.
struct PathPrograms {
  enum class Outputs { measures, with_moments };
  // It refers to the system. The moments are the time averages of each of the first variables and of its
  // square, and with jumps those of the counts' rates and of their squares, each summed over the counts.
  PathPrograms(const equations::System& equations, equations::Scheme scheme,
               Outputs wanted = Outputs::measures);

  [[nodiscard]] std::size_t stopped() const { return system.measures.size(); }
  [[nodiscard]] std::size_t diverged() const { return stopped() + 1; }
  [[nodiscard]] std::size_t rates() const {
    return outputs - (system.jumps.empty() ? 0 : 2);
  }  // with the moments

  const equations::System& system;
  Registers registers{};
  std::size_t outputs = 0;
  equations::Program begin;  // fixed: the parameters and the draws. It needs the key
  equations::Program step;  // fixed: the parameters and h. A path that stops stays as it was before that step
  equations::Program finish;  // fixed: the parameters, h, and the steps of the burn-in
};

}  // namespace monorun::ensemble
