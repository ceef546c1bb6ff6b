#pragma once

#include <cmath>
#include <stdexcept>
#include <string>
#include <vector>

#include "random/normals.hpp"

namespace monorun::testing {

// A kind of series with dt = 1. Those that have an A have A = 1. config/validation-series.txt explains each.
class Family {
 public:
  Family(std::string name, double parameter, std::size_t values)
      : name_(std::move(name)), parameter_(parameter), values_(values) {}

  [[nodiscard]] std::vector<double> series(std::uint32_t number, std::uint64_t seed = 1) const {
    const Stream stream = make_stream(seed, std::array{parameter_, static_cast<double>(values_)}, number);
    if (name_ == "blurred") return averaged(relaxing(stream, 0, values_ + window()), window(), 1);
    if (name_ == "trapped") return relaxing(stream, parameter_, values_);
    if (name_ == "trapped_noisy") return with_noise(relaxing(stream, parameter_, values_), stream);
    if (name_ == "trapped_blurred") return exposed(stream);
    std::vector<double> x = relaxing(stream, 0, values_);
    const std::vector<float> noise = normals(stream, -(1L << 40), values_);
    for (std::size_t n = 0; n < values_; ++n) x[n] = value_at(n, x, noise);
    return x;
  }

 private:
  [[nodiscard]] std::size_t window() const { return static_cast<std::size_t>(parameter_); }

  [[nodiscard]] double value_at(std::size_t n, const std::vector<double>& x,
                                const std::vector<float>& noise) const {
    constexpr float one_in_twenty = 1.644854F;
    const auto time = static_cast<double>(n);
    if (name_ == "brownian") return x[n];
    if (name_ == "noisy") return x[n] + parameter_ * noise[n];
    if (name_ == "rounded") return parameter_ * std::round(x[n] / parameter_);
    if (name_ == "trend") return x[n] + parameter_ * time;
    if (name_ == "gaps") return noise[n / window()] > one_in_twenty ? missing : x[n];
    if (name_ == "white") return noise[n];
    if (name_ == "sine") return std::sin(2 * pi * time / parameter_ + noise[0]);
    if (name_ == "line") return noise[0] + parameter_ * time;
    if (name_ == "integrated") return x[n] + (n == 0 ? 0 : x[n - 1]);
    throw std::invalid_argument("No family is named " + name_);
  }

  static std::vector<float> normals(const Stream& stream, std::int64_t first_block, std::size_t count) {
    std::vector<float> z(divide_up(count, 32) * 32);
    draw_along(stream, first_block, z);
    return z;
  }

  static std::vector<double> with_noise(std::vector<double> x, const Stream& stream) {
    const std::vector<float> noise = normals(stream, -(1L << 40), x.size());
    for (std::size_t n = 0; n < x.size(); ++n) x[n] += noise[n];
    return x;
  }

  // An exact, stationary Ornstein-Uhlenbeck process, or for the rate 0 Brownian motion.
  static std::vector<double> relaxing(const Stream& stream, double rate, std::size_t count) {
    const std::vector<float> z = normals(stream, 0, count);
    const double decay = std::exp(-rate);
    const double kick = rate == 0 ? 1 : std::sqrt(-std::expm1(-2 * rate) / (2 * rate));
    std::vector<double> x(count, rate == 0 ? z[0] : z[0] / std::sqrt(2 * rate));
    for (std::size_t n = 1; n < count; ++n) x[n] = decay * x[n - 1] + kick * z[n];
    return x;
  }

  [[nodiscard]] std::vector<double> averaged(const std::vector<double>& x, std::size_t width,
                                             std::size_t stride) const {
    std::vector<double> means(values_);
    for (std::size_t n = 0; n < values_; ++n) {
      for (std::size_t i = 0; i < width; ++i) means[n] += x[n * stride + i] / static_cast<double>(width);
    }
    return means;
  }

  // A camera whose shutter is open for the whole frame.
  [[nodiscard]] std::vector<double> exposed(const Stream& stream) const {
    constexpr std::size_t steps = 16;
    std::vector<double> x = averaged(relaxing(stream, parameter_ / steps, values_ * steps), steps, steps);
    for (double& value : x) value /= std::sqrt(steps);
    return x;
  }

  std::string name_;
  double parameter_;
  std::size_t values_;
};

}  // namespace monorun::testing
