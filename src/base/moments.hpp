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
    squares_ += step * (value - mean_);
  }

  // Chan, Golub and LeVeque's update.
  Moments& operator+=(const Moments& other) {
    if (other.count_ == 0) return *this;
    if (count_ == 0) return *this = other;
    const double step = other.mean_ - mean_;
    const double share = other.count_ / (count_ + other.count_);
    squares_ += other.squares_ + square(step) * (count_ * share);
    mean_ += step * share;
    count_ += other.count_;
    return *this;
  }

  [[nodiscard]] double count() const { return count_; }
  [[nodiscard]] double mean() const { return count_ > 0 ? mean_ : missing; }
  [[nodiscard]] double sd() const { return count_ > 1 ? std::sqrt(squares_ / (count_ - 1)) : missing; }
  [[nodiscard]] double standard_error() const { return sd() / std::sqrt(count_); }
  [[nodiscard]] double rmse(double truth) const {
    return std::sqrt(squares_ / count_ + square(mean() - truth));
  }

 private:
  double count_ = 0, mean_ = 0, squares_ = 0;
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
