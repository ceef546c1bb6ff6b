#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "estimate/settings.hpp"
#include "fiber/model.hpp"
#include "random/normals.hpp"
#include "store/layout.hpp"

namespace monorun {

enum class Angles { reconstructed, simulated };
template <>
inline constexpr auto names_of<Angles> = std::array<std::string_view, 2>{"reconstructed", "simulated"};

inline constexpr double most_points = 1e6;
inline constexpr double most_paths = 1e7;
inline constexpr double most_samples = 1e9;
inline constexpr double most_substeps = 1e7;
inline constexpr double most_steps = 1e15;  // of one path

// Every combination is a point, with the last axis varying fastest.
struct Grid {
  std::vector<double> A;
  std::vector<double> v{0.1};
  std::vector<double> epsilon{0.02};
  std::vector<double> sigma1{1};
  std::vector<double> sigma2;  // empty: equal to sigma1
  std::vector<double> R;       // empty: sqrt(A)

  [[nodiscard]] double points() const;
};

// All that a study file says.
struct Study {
  std::uint64_t seed = 1;
  std::size_t replicates = 1;
  Grid grid;
  Sampling sampling;
  Analysis analysis{.scale = ScaleChoice::finest};
  Angles angles = Angles::reconstructed;
  std::optional<std::size_t> stored_paths;  // for each point; empty: all

  // These two never change a result.
  double memory = 1U << 30U;  // bytes for each rank
  std::size_t batch = max_lanes;
};

// Throws InputError, naming the key and the mend, where the values do not fit together.
void check_study(const Study& study);

Layout layout_of(const Study& study);

// The settings that all stored results depend on, as (section.key, value).
std::vector<std::pair<std::string, hdf5::Attribute>> fixed_settings(const Study& study);

// A study file that repeats the study exactly.
std::string configuration_of(const Study& study);

// How many paths a rank simulates at once within its memory, and the bytes that it then needs.
std::size_t batch_width(const Study& study);
double memory_needed(const Study& study, std::size_t width);

}  // namespace monorun
