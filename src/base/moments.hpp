#pragma once

#include <cmath>

#include "base/numbers.hpp"

namespace monorun {

// Running moments by Welford's method. NaN is left out, and what has too few values is NaN.
class Moments {
 public:
  Moments() = default;
  // With the sum of the squared distances from the mean.
  Moments(double count, double mean, double squares) : count_(count), mean_(mean), squares_(squares) {}

  void add(double value) {
    if (std::isnan(value)) return;
    const double step = value - mean_;
    mean_ += step / ++count_;
    if (const double size = std::abs(step * scale_); size > widest || size < 1 / widest) [[unlikely]]
      make_room_for(step);
    squares_ += step * scale_ * ((value - mean_) * scale_);
  }

  // Chan, Golub and LeVeque's update.
  Moments& operator+=(const Moments& other) {
    if (other.count_ == 0) return *this;
    if (count_ == 0) return *this = other;
    const double step = other.mean_ - mean_;
    const double share = other.count_ / (count_ + other.count_);
    make_room_for(std::fmax(std::abs(step), std::sqrt(other.squares_) / other.scale_));
    const double ratio = other.squares_ > 0 ? scale_ / other.scale_ : 1;
    squares_ += other.squares_ * ratio * ratio + square(step * scale_) * (count_ * share);
    mean_ += step * share;
    count_ += other.count_;
    return *this;
  }

  [[nodiscard]] double count() const { return count_; }
  [[nodiscard]] double mean() const { return count_ > 0 ? mean_ : missing; }
  [[nodiscard]] double sd() const {
    return count_ > 1 ? std::sqrt(squares_ / (count_ - 1)) / scale_ : missing;
  }
  [[nodiscard]] double standard_error() const { return sd() / std::sqrt(count_); }
  [[nodiscard]] double rmse(double truth) const {
    Moments scaled = *this;
    scaled.make_room_for(mean() - truth);
    return std::sqrt(scaled.squares_ / count_ + square((mean() - truth) * scaled.scale_)) / scaled.scale_;
  }

 private:
  static constexpr double widest = 0x1p400;

  // Squares of distances near 1e200 or 1e-200 would leave the range of a double. A power of two changes no
  // bit.
  void make_room_for(double distance) {
    const double size = std::fmax(std::abs(distance), std::sqrt(squares_) / scale_);
    if (!std::isnormal(size) || (size * scale_ <= widest && size * scale_ >= 1 / widest)) return;
    const int shift = -std::ilogb(size) - std::ilogb(scale_);
    squares_ = std::ldexp(squares_, 2 * shift);
    scale_ = std::ldexp(scale_, shift);
  }

  double count_ = 0, mean_ = 0;
  double squares_ = 0, scale_ = 1;  // the distances are multiplied by this before they are squared
};

// The 97.5% point of Student's law, within 0.2%: exact for 1 and 2 degrees of freedom, and from the expansion
// of Cornish and Fisher beyond.
inline double student_95(double freedom) {
  if (!(freedom >= 1)) return missing;
  if (freedom < 3) return freedom < 2 ? 12.706 : 4.303;
  return 1.96 + (2.372 + (2.823 + (2.556 + 1.59 / freedom) / freedom) / freedom) / freedom;
}

// The least and the greatest of the values that are not NaN.
struct Extent {
  double low = infinity, high = -infinity;

  void add(double value) { *this += {value, value}; }
  Extent& operator+=(const Extent& other) {
    return *this = {std::fmin(low, other.low), std::fmax(high, other.high)};
  }
};

}  // namespace monorun
