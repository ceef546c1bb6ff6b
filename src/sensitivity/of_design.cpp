#include "sensitivity/of_design.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "base/wording.hpp"

namespace monorun {
namespace {

constexpr double widest_half_interval = 0.25;  // a wider one tells no parameter from another
constexpr double most_missing_share = 0.1;
constexpr std::size_t fewest_values_of_a_range = 4;

// Listed numbers stand for the range that they cover, if there are enough of them.
bool covers_range(const Factor& factor) {
  return factor.levels.size() >= fewest_values_of_a_range && !std::isnan(factor.levels[0]);
}

// That range, on the scale on which they are more even.
Spread range_of_levels(const Factor& factor) {
  std::vector<double> sorted = factor.levels;
  std::ranges::sort(sorted);
  const auto widest_gap = [&](const Spread& spread) {
    double gap = 0;
    for (std::size_t i = 1; i < sorted.size(); ++i)
      gap = std::max(gap, spread.share_of(sorted[i]) - spread.share_of(sorted[i - 1]));
    return gap;
  };
  const Spread even{sorted.front(), sorted.back()};
  const Spread logarithmic{even.low, even.high, true};
  return even.low > 0 && widest_gap(logarithmic) < widest_gap(even) ? logarithmic : even;
}

std::string describe_range(const Factor& factor) {
  if (!factor.spread && !covers_range(factor))
    return fmt::format("its {} listed values", factor.levels.size());
  const Spread spread = factor.spread ? *factor.spread : range_of_levels(factor);
  return fmt::format("{:.6g} to {:.6g}{}{}", spread.low, spread.high,
                     spread.is_logarithmic ? ", logarithmic" : "",
                     factor.spread ? "" : fmt::format(", from {} values", factor.levels.size()));
}

// Between listed values a function follows a cubic, or a straight line.
enum class Between { cubic = 4, line = 2 };

Polynomials polynomials_of(const Factor& factor, const Points& points, Between between = Between::cubic) {
  if (factor.spread) {
    std::vector<double> shares = points.column(factor.axis);
    for (double& share : shares) share = factor.spread->share_of(share);
    return uniform_polynomials(shares);
  }
  std::vector<double> nodes(factor.levels.size());
  std::iota(nodes.begin(), nodes.end(), 0);
  if (covers_range(factor))
    std::ranges::transform(factor.levels, nodes.begin(),
                           [range = range_of_levels(factor)](double value) { return range.share_of(value); });
  std::vector<std::size_t> levels(points.size());
  for (std::size_t point = 0; point < levels.size(); ++point) levels[point] = factor.level_at(point);
  return listed_polynomials(nodes, covers_range(factor) ? static_cast<std::size_t>(between) : 1, levels);
}

class SensitivityFinder {
 public:
  SensitivityFinder(const Design& design, const std::vector<Moments>& replicates)
      : design_(design), replicates_(replicates) {}

  DesignSensitivity run() {
    check_design();
    choose_points();
    const Response means = response();
    Sensitivity found = find_sensitivity(means, replicates_, points_);
    if (independent_points() < fewest_points()) allow_for_shared_noise(found);
    check_support(found);
    out_.indices = out_.half_widths = found.indices;
    for (const auto kind : {&Indices::first, &Indices::total}) {
      for (std::size_t i = 0; i < design_.factors.size(); ++i)
        (out_.half_widths.*kind)[i] =
            found.half_width((found.indices.*kind)[i], (found.errors.*kind)[i]) + missing_share();
    }
    for (std::size_t i = 0; i < design_.factors.size(); ++i) {
      if (covers_range(design_.factors[i])) allow_for_coarse_axis(means, i);
    }
    describe(found);
    return std::move(out_);
  }

 private:
  [[nodiscard]] bool is_grid() const { return design_.method == DesignMethod::grid; }
  [[nodiscard]] std::size_t counted_points() const {
    return is_grid() ? replicates_.size() : design_.scattered;
  }
  [[nodiscard]] std::size_t fewest_points() const { return 8 * (design_.factors.size() + 1); }

  // Of those, the ones with random numbers of their own. Settings are the last axes, so each is a block.
  [[nodiscard]] std::size_t independent_points() const {
    std::size_t count = 1;
    for (const Factor& factor : design_.factors) {
      if (factor.spread && !factor.shares_noise) return design_.scattered;
      count *= is_grid() && !factor.shares_noise ? factor.levels.size() : 1;
    }
    return count;
  }

  // Noise that many points share looks like a trend, which no fit can tell. So it must be small: two of its
  // standard deviations count against each index.
  void allow_for_shared_noise(Sensitivity& found) const {
    const std::size_t repeats = independent_points() * (out_.paths / points_.size() - 1);
    const double share = found.noise_of_means / found.variance;
    const double error = 2 * std::sqrt(share) + 4 * share;
    if (repeats < 8 || !(error < widest_half_interval / 2)) {
      throw InputError(fmt::format(
          "Points that differ only in a setting share their random numbers, so this study has {} independent "
          "one(s). Their noise could pass for a trend, so it can't support the indices. "
          "Run {} points of a Sobol design over a parameter, or try more replicates.",
          independent_points(), std::bit_ceil(32 * design_.factors.size())));
    }
    for (const auto kind : {&Indices::first, &Indices::total}) {
      for (double& own : found.errors.*kind) own += error;
    }
  }

  // What straight lines between its values would change shows how much those leave open.
  void allow_for_coarse_axis(Response means, std::size_t factor) {
    means.polynomials[factor] = polynomials_of(design_.factors[factor], design_.points, Between::line);
    const Indices other = indices_of(fit_expansion(means, points_));
    for (const auto kind : {&Indices::first, &Indices::total}) {
      for (std::size_t i = 0; i < design_.factors.size(); ++i)
        (out_.half_widths.*kind)[i] += std::abs((other.*kind)[i] - (out_.indices.*kind)[i]);
    }
  }

  [[nodiscard]] double missing_share() const {
    return 1 - static_cast<double>(points_.size()) / static_cast<double>(replicates_.size());
  }

  [[noreturn]] void refuse(const std::string& fault, double factor = 1) const {
    const double wanted = std::min(1e12, std::max(32 * static_cast<double>(design_.factors.size()),
                                                  factor * static_cast<double>(counted_points())));
    const std::size_t points = std::bit_ceil(static_cast<std::size_t>(wanted));
    if (static_cast<double>(points) > most_points)
      throw InputError(fault +
                       " No design within the limit has enough points, so make the results less noisy.");
    if (design_.method == DesignMethod::sobol)
      throw InputError(Message("{} About {} points are needed. Run the study again with {}.", fault, points,
                               Message::option(fmt::format("design.points={}", points))));
    throw InputError(
        fmt::format("{} Run a Sobol design of about {} points, in another directory.", fault, points));
  }

  void check_design() const {
    if (design_.method == DesignMethod::list)
      throw InputError(fmt::format(
          "The indices need a range for each parameter, and a list of points gives none. Run about {} points "
          "of a Sobol design instead.",
          std::bit_ceil(32 * std::max<std::size_t>(1, design_.list_columns + design_.factors.size()))));
    if (design_.factors.empty())
      throw InputError(
          "The study has one point, so it can't support the indices. Vary a parameter, as in a Sobol design "
          "of 32 points for each.");
    if (is_grid() && std::ranges::none_of(design_.factors, covers_range))
      refuse(fmt::format("No axis of this grid has {} values, so it can't support the indices.",
                         fewest_values_of_a_range));
    if (counted_points() < fewest_points())
      refuse(fmt::format("{} {}points can't support the indices of {} parameter(s).", counted_points(),
                         is_grid() ? "" : "scattered ", design_.factors.size()));
  }

  void choose_points() {
    Extent means;
    for (std::size_t point = 0; point < replicates_.size(); ++point) {
      if (replicates_[point].count() > 0) points_.push_back(point);
      means.add(replicates_[point].mean());
      out_.paths += static_cast<std::size_t>(replicates_[point].count());
    }
    const std::string lacking = fmt::format("The expression has no value at {} of {} points",
                                            replicates_.size() - points_.size(), replicates_.size());
    if (missing_share() > most_missing_share)
      throw InputError(lacking +
                       ", so the indices would describe only a part of the ranges. Finish the study, choose "
                       "a result that all points have, or narrow the ranges.");
    if (missing_share() > 0) out_.notes.push_back(lacking + ". The intervals are wider by that share.");
    if (const double span = means.high - means.low; span > 1e70 || (span > 0 && span < 1e-70))
      throw InputError(
          fmt::format("The expression varies by {:.3g}, which is too large or too small to compute its "
                      "variance. Divide it by that number.",
                      span));
    if (means.high - means.low <= 1e-13 * std::abs(means.high))
      throw InputError(
          fmt::format("The expression is {:.6g} at every point, so there is no variance to attribute to the "
                      "parameters. Choose another.",
                      means.high));
  }

  [[nodiscard]] Response response() const {
    const std::size_t groups =
        independent_points() < fewest_points() ? counted_points() : independent_points();
    Response response;
    for (const Factor& factor : design_.factors)
      response.polynomials.push_back(polynomials_of(factor, design_.points));
    for (std::size_t point = 0; point < replicates_.size(); ++point) {
      response.values.push_back(replicates_[point].mean());
      response.groups.push_back(point / (replicates_.size() / groups));
    }
    return response;
  }

  void check_support(const Sensitivity& found) const {
    const bool knows_noise = !std::isnan(found.noise);
    const std::string one_replicate =
        knows_noise ? ""
                    : " With one replicate, noise can't be told from that: set study.replicates = 2 too.";
    if (!found.is_above_noise)
      refuse(
          "No trend of the expression stands out from its scatter, so the study can't support the indices. "
          "It may not depend on the parameters at all." +
              one_replicate,
          8);
    // Without replicates the rest may be noise, which only widens the intervals.
    const double widest =
        std::max(std::ranges::max(found.errors.first), std::ranges::max(found.errors.total)) +
        found.unexplained / (knows_noise ? 1 : 2);
    if (widest <= widest_half_interval) return;
    refuse(fmt::format("The indices would be uncertain by {:.2f}, and the fit misses {:.0f}% of the "
                       "variance, so the study can't support them.{}",
                       widest, 100 * found.unexplained, one_replicate),
           std::clamp(square(widest / 0.15), 2.0, 16.0));
  }

  void describe(const Sensitivity& found) {
    for (const Factor& factor : design_.factors) {
      out_.names.push_back(factor.name);
      out_.ranges.push_back(describe_range(factor));
    }
    out_.points = points_.size();
    out_.unexplained_share = found.unexplained;
    out_.noise_share = found.noise / (found.noise + found.variance / (1 - found.unexplained));
    if (!std::isnan(found.noise)) return;
    out_.noise_share = found.unexplained;
    out_.notes.emplace_back(
        "With one replicate, noise can't be told from lack of fit. So the share of the noise is an upper "
        "bound, and widens the intervals. study.replicates = 2 tells the two apart.");
  }

  const Design& design_;
  const std::vector<Moments>& replicates_;
  std::vector<std::size_t> points_;  // that have a value
  DesignSensitivity out_;
};

}  // namespace

DesignSensitivity sensitivity_of_design(const Design& design, const std::vector<Moments>& replicates) {
  return SensitivityFinder(design, replicates).run();
}

}  // namespace monorun
