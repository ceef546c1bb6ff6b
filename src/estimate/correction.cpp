#include "estimate/correction.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "estimate/uncertainty.hpp"
#include "estimate/window_fit.hpp"

namespace monorun {
namespace {

constexpr double smoothest_start = 2.6;  // L of a moving average, one width on, is 2.38
constexpr double misfit_z = 2.6;
constexpr double widest_test = 24;  // as last lag over first; wider windows gain little precision
constexpr double sound_width = 7;
constexpr double start_margin = 1.35;  // a test finds a misfit only once it exceeds the noise, so the fit
constexpr double end_margin = 2;       // keeps this far inside the window that passed

constexpr double tail_length =
    8.8;  // in smoothing times; an exponential memory is then too faint to bias the fit
constexpr double most_ties =
    0.62;  // with more, the rounding errors of an increment's two ends are correlated

class ScaleSearch {
 public:
  ScaleSearch(const Variogram& variogram, const Curves& curves)
      : variogram_(variogram), rungs_(variogram.rungs), tie_share_(curves.tie_share) {
    for (const Rung& rung : rungs_) L_.push_back(run_length_without_trend(rung, curves.L[rung.k - 1]));
  }

  Correction run() {
    if (!stays_within(1.62, smoothest_start)) return {cause_of_failure()};
    covariance_ = variogram_covariance(variogram_);
    const std::optional<WindowFit> tested = widest_passing_fit();
    const std::optional<WindowFit> fit = tested ? fit_inside(*tested) : last_resort();
    if (!fit || !explains_variance(*fit, 2.5)) return {cause_of_failure()};

    if (follows_power_law(lag(fit->window.first))) return {Cause::not_diffusive};
    const double variance =
        std::max(fit->slope_variance, block_variance(variogram_, fit->window.first, fit->weights));
    Correction result{Cause::diffusive, std::sqrt(fit->slope), std::sqrt(variance / fit->slope) / 2,
                      lag(fit->window.first), lag(fit->window.last)};
    if (result.A_se > 0.25 * result.A) return {Cause::few_samples};
    if (!tested || width(*tested) < sound_width || !explains_variance(*fit, 2) ||
        result.k_low < 5 * fit->smoothing_time()) {
      result.cause = Cause::short_window;
    } else if (!stays_within(1.74, 2.3)) {
      result.cause = Cause::runs_off;
    } else if (result.A_se > 0.05 * result.A) {
      result.cause = Cause::imprecise;
    }
    return result;
  }

 private:
  [[nodiscard]] double lag(std::size_t rung) const { return static_cast<double>(rungs_[rung].k); }
  [[nodiscard]] double exponent(std::size_t bottom, std::size_t top) const {
    return std::log(rungs_[top].V / rungs_[bottom].V) / std::log(lag(top) / lag(bottom));
  }
  [[nodiscard]] double width(const WindowFit& fit) const {
    return lag(fit.window.last) / lag(fit.window.first);
  }

  // The last rung at or below k, or the first.
  [[nodiscard]] std::size_t rung_at(double k) const {
    std::size_t rung = 0;
    while (rung + 1 < rungs_.size() && lag(rung + 1) <= k) ++rung;
    return rung;
  }

  // A steep trend lengthens the runs of a true diffusion. There L is taken from the correlation of the
  // detrended increments, by Sheppard's formula.
  [[nodiscard]] double run_length_without_trend(const Rung& rung, double L) const {
    const auto k = static_cast<double>(rung.k);
    if (square(k * variogram_.trend) < 0.05 * rung.V) return L;
    const std::size_t top = rung_at(2 * k);
    const std::size_t bottom = std::min(rung_at(k), top - 1);
    return pi / std::acos(std::clamp(std::exp2(exponent(bottom, top) - 1) - 1, -1.0, 1.0));
  }

  // Whether L lies in the band over some doubling of k. A sine's L halves over any.
  [[nodiscard]] bool stays_within(double low, double high) const {
    for (std::size_t i = 0, first = 0; i < L_.size(); ++i) {
      if (!(L_[i] >= low && L_[i] <= high)) {
        first = i + 1;
      } else if (lag(i) >= 2 * lag(first)) {
        return true;
      }
    }
    return false;
  }

  // Offset and drift together can mimic anomalous diffusion, V = k^p. But only a power law keeps
  // one exponent over three fourfold ranges of lags.
  [[nodiscard]] bool follows_power_law(double from) const {
    from = std::min(std::max(from, 2.0), lag(rungs_.size() - 1) / 64);
    if (from < 2) return false;
    const auto excess = [&](double k) { return exponent(rung_at(k), rung_at(4 * k)) - 1; };
    const double first = excess(from);
    const auto stays = [&](double k, double share) { return std::abs(excess(k) / first - 1) < share; };
    // The middle range must show it beyond doubt. The last is the noisiest.
    const double middle_error = std::sqrt(16 * from / rungs_[0].count);
    return std::abs(first) > std::max(0.1, 5 * middle_error) && std::abs(first) < 0.55 &&
           stays(4 * from, 0.3) && stays(16 * from, 0.5);
  }

  [[nodiscard]] Cause cause_of_failure() const {
    if (L_.front() > smoothest_start && std::ranges::min(L_) > 2.15) return Cause::smooth;
    if (std::ranges::max(L_) < 1.9 && L_.front() > 1.25) return Cause::noise;
    return Cause::not_diffusive;
  }

  [[nodiscard]] std::optional<WindowFit> fit(Window window) const {
    // Under measurement noise, a V that levels off is more of that noise, and no trap.
    return fit_window(variogram_, covariance_, window, L_.front() > 1.7);
  }

  // Whether diffusion makes up about all of V at some lag, and is no small difference of large terms.
  [[nodiscard]] bool explains_variance(const WindowFit& fit, double largest_share = 1.6) const {
    if (!(fit.slope > 0)) return false;
    for (std::size_t i = fit.window.first; i < rungs_.size(); ++i) {
      const double share = fit.slope * lag(i) / rungs_[i].V;
      if (share > 0.6 && share < largest_share && (i <= fit.window.last || fit.offset > 0)) return true;
    }
    return false;
  }

  [[nodiscard]] bool passes(const WindowFit& fit) const {
    const auto freedom = static_cast<double>(fit.window.size() - fit_terms);
    return std::abs(fit.first_rung_z) < misfit_z && std::abs(fit.next_order_z) < misfit_z &&
           fit.chi_square < freedom + 4 * std::sqrt(2 * freedom) + 4 && explains_variance(fit) &&
           lag(fit.window.first) >= 2 * fit.smoothing_time();
  }

  // Measurement noise pushes the useful lags out, as the root of the lag where diffusion overtakes it.
  [[nodiscard]] double reach(std::size_t first) const {
    const auto doubled =
        std::ranges::find_if(rungs_, [&](const Rung& rung) { return rung.V > 1.9 * rungs_[0].V; });
    const double overtakes = static_cast<double>(doubled == rungs_.end() ? rungs_.back().k : doubled->k) - 1;
    return widest_test * std::max(lag(first), L_.front() < 1.8 ? std::sqrt(overtakes) : 1);
  }

  [[nodiscard]] std::optional<WindowFit> widest_passing_fit() const {
    std::optional<WindowFit> best;
    for (std::size_t first = 0; first + fit_terms + 1 < rungs_.size(); ++first) {
      if (!(L_[first] <= smoothest_start) || tie_share_[rungs_[first].k - 1] > most_ties) continue;
      // Where L is falling towards 1.5, a wider window would only reach back further to the diffusion.
      const bool is_past = L_[first] < std::min(1.86, L_.front() - 0.05);
      if (best && (is_past || lag(first) > 3 * lag(best->window.first))) break;
      auto candidate = longest_passing_fit(first, best ? 1.3 * width(*best) * lag(first) : 0);
      if (!candidate) continue;
      best = std::move(candidate);
      if (best->window.last == rung_at(reach(first))) break;
    }
    return best;
  }

  [[nodiscard]] std::optional<WindowFit> longest_passing_fit(std::size_t first, double least_end) const {
    for (std::size_t last = rung_at(reach(first)); last > first + fit_terms && lag(last) >= least_end;
         --last) {
      if (auto candidate = fit({first, last}); candidate && passes(*candidate)) return candidate;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<WindowFit> fit_inside(const WindowFit& tested) const {
    auto [first, last] = tested.window;
    std::size_t start = first;
    if (first > 0 || std::abs(tested.offset_z) > 3) {
      start =
          std::max(first + 1,
                   rung_at(std::max(start_margin * lag(first) + 0.5, tail_length * tested.smoothing_time())));
    }
    // A later start needs a later end for the same precision.
    if (const std::size_t later = rung_at(lag(start) / start_margin); later > first) {
      if (const auto longer = longest_passing_fit(later, lag(last) + 1))
        std::tie(first, last) = std::pair(later, longer->window.last);
    }
    // Where the ladder ran out, no misfit was near.
    const double end = last + 1 == rungs_.size() ? reach(first) / end_margin : lag(last) / end_margin;
    const std::size_t narrowest = std::max(start + fit_terms, rung_at(4 * lag(start)));
    return fit({std::min(start, last + 1 - fit_terms), std::min(last, std::max(narrowest, rung_at(end)))});
  }

  // No window passed: a short one from the first lag that looks diffusive.
  [[nodiscard]] std::optional<WindowFit> last_resort() const {
    const auto found = std::ranges::find_if(L_, [](double L) { return L > 1.62 && L < 2.25; });
    const auto first = static_cast<std::size_t>(found - L_.begin());
    if (first + 3 > rungs_.size()) return std::nullopt;
    return fit({first, rung_at(4 * lag(first))});
  }

  const Variogram& variogram_;
  const std::vector<Rung>& rungs_;
  std::span<const double> tie_share_;  // by k
  std::vector<double> L_;              // by rung
  Matrix covariance_;
};

}  // namespace

Correction correct(const Variogram& variogram, const Curves& curves) {
  if (variogram.rungs.size() < 3) return {Cause::few_samples};
  // Below this, what is left after the trend is rounding error.
  if (variogram.rungs[0].V <= square(1e-7 * variogram.trend)) return {Cause::constant};
  return ScaleSearch(variogram, curves).run();
}

}  // namespace monorun
