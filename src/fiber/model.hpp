#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "base/names.hpp"
#include "base/numbers.hpp"
#include "random/stream.hpp"

namespace monorun {

enum class LayDown { smooth, basic };
template <>
inline constexpr auto names_of<LayDown> = std::array<std::string_view, 2>{"smooth", "basic"};

enum class FiberScheme { exponential, euler };
template <>
inline constexpr auto names_of<FiberScheme> = std::array<std::string_view, 2>{"exponential", "euler"};

// The basic model has no epsilon and no R: they are NaN.
struct Parameters {
  double A = missing;
  double v = missing;
  double epsilon = missing;
  double sigma1 = missing;
  double sigma2 = missing;
  double R = missing;
  double phi = 0;  // as in Turn

  // In the order of the schema, without phi.
  [[nodiscard]] std::array<double, 6> values() const { return {A, v, epsilon, sigma1, sigma2, R}; }
  // How long the smooth model's curvature remembers.
  [[nodiscard]] double correlation_time() const { return epsilon * epsilon * R; }
};

// What all paths of a study share. An empty value means `auto`.
struct Sampling {
  LayDown model = LayDown::smooth;
  FiberScheme scheme = FiberScheme::exponential;
  double dt = 5e-4;
  std::uint64_t samples = 800000;
  std::optional<std::uint64_t> substeps;
  std::optional<double> burn_in = 0.0;
};

// The samples of one path. An empty `alpha` is not wanted.
struct Path {
  std::span<double> xi1, xi2, alpha;
};

// These counts are whole numbers, kept as doubles so that absurd ones can be refused before they overflow.
double automatic_substeps(const Sampling& sampling, const Parameters& parameters);
double substeps_of(const Sampling& sampling, const Parameters& parameters);
double burn_in_samples(const Sampling& sampling, const Parameters& parameters);

Stream stream_of(std::uint64_t seed, const Parameters& parameters, std::uint32_t replicate);

}  // namespace monorun
