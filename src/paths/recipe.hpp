#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/keep_going.hpp"
#include "estimate/settings.hpp"
#include "task/points.hpp"

namespace monorun {

inline constexpr double most_samples = 1e9;
inline constexpr double most_substeps = 1e7;
inline constexpr double most_steps = 1e15;  // of one path

enum class Angles { reconstructed, simulated };
template <>
inline constexpr auto names_of<Angles> = std::array<std::string_view, 2>{"reconstructed", "simulated"};

// How a path is simulated and analysed, whatever the model. An empty value means `auto`.
struct Recipe {
  std::uint64_t seed = 1;
  double dt = 5e-4;
  std::uint64_t samples = 800000;
  std::optional<std::uint64_t> substeps = {};
  std::optional<double> burn_in = 0.0;
  Analysis analysis = {};
  std::optional<std::uint8_t> scheme = {};  // by the model's own number for it
  Angles angles = Angles::reconstructed;    // of a fiber
};

// The integrator's steps a sample at one point.
struct StepCount {
  double substeps = 0;
  double advised = 0;  // more than `substeps` where a given step is too long
};

// One path to make or to analyse.
struct Order {
  Point point;  // of the model's own axes
  Recipe recipe;
  std::uint64_t substeps;
  std::uint32_t replicate;
  std::vector<std::span<double>> channels;  // samples + 1 values each, or none where they are not wanted
  std::span<std::uint64_t> workspace = {};  // from `simulate` to `analyse`
};

// Throws InputError if a path would take more than `most_steps`.
void check_path_length(const Recipe& recipe, double burn_in_samples, double substeps);
// Throws InputError if k_max is too large for an analysed series of so many values.
void check_k_max(const Recipe& recipe, std::size_t values);

}  // namespace monorun
