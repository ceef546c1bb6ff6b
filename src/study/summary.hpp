#pragma once

#include <array>
#include <string_view>

#include "fiber/model.hpp"
#include "store/fields.hpp"

namespace monorun {

// Running moments by Welford's method. NaN is left out, and what has too few values is NaN.
class Moments {
 public:
  void add(double value);
  [[nodiscard]] double mean() const { return count_ > 0 ? mean_ : missing; }
  [[nodiscard]] double sd() const;
  [[nodiscard]] double rmse(double truth) const;

 private:
  double count_ = 0, mean_ = 0, squares_ = 0;
};

// A result that the summary averages, and the parameter that it estimates, if any.
struct Summarised {
  std::string_view name;
  double Parameters::*truth = nullptr;
};

inline constexpr std::array<Summarised, 12> summarised{{{"A_naive", &Parameters::A},
                                                        {"A_star", &Parameters::A},
                                                        {"A_extqv", &Parameters::A},
                                                        {"A_corrected", &Parameters::A},
                                                        {"sigma1_std", &Parameters::sigma1},
                                                        {"sigma2_std", &Parameters::sigma2},
                                                        {"sigma1_drift", &Parameters::sigma1},
                                                        {"sigma2_drift", &Parameters::sigma2},
                                                        {"k_star"},
                                                        {"r_star"},
                                                        {"l_star"},
                                                        {"A_se"}}};

// The finished paths of one point.
struct PointSummary {
  explicit PointSummary(const Parameters& parameters) : point(parameters) {}

  void add(const Results& results, std::size_t row);
  [[nodiscard]] const Moments& of(std::string_view name) const;

  Parameters point;
  std::size_t paths_done = 0;
  std::array<Moments, summarised.size()> moments;
  Moments coverage;  // of the paths that have an interval
  std::array<std::size_t, names_of<Verdict>.size()> verdicts{};
  std::array<std::size_t, names_of<Cause>.size()> causes{};
  std::size_t tubes_at_k_max = 0;
  std::size_t disagreements = 0;
  double oldest_estimator = missing, newest_estimator = missing;
};

}  // namespace monorun
