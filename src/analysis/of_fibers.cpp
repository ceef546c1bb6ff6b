#include <algorithm>
#include <cmath>

#include "analysis/answer.hpp"
#include "analysis/describe.hpp"
#include "analysis/one_file.hpp"
#include "analysis/surrogate.hpp"
#include "fiber/calibration.hpp"
#include "fiber/fiber_schema.hpp"
#include "input/tracks/points.hpp"

namespace monorun {
namespace {

std::array<double, 2> parse_origin(std::string_view text) {
  const auto parts = split(text, ',');
  if (parts.size() != 2)
    throw InputError(fmt::format("{} is no point. Write it as X,Y, with decimal points.", in_quotes(text)));
  return {parse_real(parts[0], {-1e50, 1e50}), parse_real(parts[1], {-1e50, 1e50})};
}

// The mean of xi1 in the limit of large A.
double reduced_mean(const Calibration& fit, double v) {
  return square(fit.estimate.angle.A_corrected * fit.sigma[0]) * v;
}

std::vector<Quantity> quantities_of(const Calibration& fit, double v) {
  const auto& ranges = fit.estimate.ranges;
  return {{"v", v, "Belt speed over production speed, as given"},
          {"sigma1", fit.sigma[0],
           "Recommended throwing range along the belt: sigma1_drift, or without one sigma1_std"},
          {"sigma2", fit.sigma[1],
           "Recommended throwing range across the belt: sigma2_drift, or without one sigma2_std"},
          {"A_dimensionless", std::sqrt(fit.sigma[0]) * fit.estimate.angle.A_corrected,
           "A_corrected with sigma1 as the unit of length"},
          {"sigma2_dimensionless", fit.sigma[1] / fit.sigma[0], "sigma2 / sigma1"},
          {"dt_dimensionless", fit.fibers.dt / fit.sigma[0], "dt / sigma1"},
          {"origin1", fit.origin[0], "First coordinate of the nozzle at the first point, given or fitted"},
          {"origin2", fit.origin[1], "Second coordinate of the nozzle, given or fitted"},
          {"xi1_mean", ranges[0].mean, "Mean of xi1, from the origin"},
          {"xi2_mean", ranges[1].mean, "Mean of xi2, from the origin"},
          {"xi1_mean_reduced", fit.origin_is_known ? reduced_mean(fit, v) : missing,
           "Mean of xi1 in the reduced model, A^2 v sigma1^2; only with a known origin"},
          {"travel1", fit.travel[0], "Mean velocity of the fiber along the belt; the model has -v"},
          {"travel2", fit.travel[1], "Mean velocity of the fiber across the belt; the model has 0"},
          {"origin_fitted", fit.origin_is_known ? 0.0 : 1.0, "1 if the origin was fitted, else 0", true},
          {"fibers", static_cast<double>(fit.count), "Number of fibers that were pooled", true},
          {"fibers_reversed", static_cast<double>(fit.reversed),
           "Those that were listed backwards, and turned round", true},
          {"length_error", fit.length_error,
           "Relative standard error of a traced fiber's length; 0 for exact points"}};
}

std::string describe_ranges(const Calibration& fit, double v) {
  const auto& ranges = fit.estimate.ranges;
  const double A = fit.estimate.angle.A_corrected;
  std::string text = fit.count > 1 ? labelled("fibers", fmt::format("{}, pooled", fit.count)) : "";
  for (std::size_t i = 0; i < 2; ++i) {
    const std::string drift =
        std::isnan(ranges[i].drift) ? "none" : with_error(ranges[i].drift, ranges[i].se);
    text += labelled(fmt::format("sigma{}", i + 1),
                     fmt::format("{} from the drift; {:.4g} as the standard deviation (the paper's)", drift,
                                 ranges[i].std));
  }
  text += labelled("origin", fmt::format("({:.6g}, {:.6g}), {}", fit.origin[0], fit.origin[1],
                                         fit.origin_is_known ? "as given" : "fitted"));
  if (std::isnan(A)) return text;
  if (fit.origin_is_known)
    text += labelled("mean of xi", fmt::format("({:.3g}, {:.3g}); the reduced model has ({:.3g}, 0)",
                                               ranges[0].mean, ranges[1].mean, reduced_mean(fit, v)));
  return text +
         labelled("dimensionless", fmt::format("A = {:.4g}, sigma1 = 1, sigma2 = {:.4g}, v = {}",
                                               std::sqrt(fit.sigma[0]) * A, fit.sigma[1] / fit.sigma[0], v));
}

// One after the other, with a gap between them.
std::vector<double> in_a_row(const EvenFibers& fibers, std::vector<double> EvenFiber::*xi) {
  std::vector<double> all;
  for (const EvenFiber& fiber : fibers.each) {
    if (!all.empty()) all.push_back(missing);
    all.insert(all.end(), (fiber.*xi).begin(), (fiber.*xi).end());
  }
  return all;
}

}  // namespace

Answer answer_of_fibers(const Options& asked, const Inputs& inputs) {
  const auto v = asked.parsed("v", parse_real, Range{0, 1});
  if (!v) throw InputError("--v is missing. Give the belt's speed over the production speed, from 0 to 1.");
  const auto dt = asked.parsed("dt", parse_real, Range{1e-50, 1e50});
  const auto origin = asked.parsed("origin", parse_origin);
  const Frame frame = asked.parsed("frame", parse_choice<Frame>).value_or(Frame::belt);
  const auto study_file = asked.text("write-study");
  if (study_file) check_output(asked, "write-study", is_untouched_surrogate(*study_file));
  const OneFile job(asked, ScaleChoice::finest);

  Request request;
  request.columns = asked.text("columns");
  request.track_column = asked.text("track-column");
  FiberPoints points = read_points(inputs.open(0, job.source_options(true)), request);
  std::vector<Trace> traces;
  for (Values& fiber : points.fibers) traces.push_back({std::move(fiber[0]), std::move(fiber[1])});
  Calibration fit = naming(points.read.file, [&] {
    return calibrate(std::move(traces), {frame, *v, dt, origin},
                     [&](std::size_t places, std::size_t samples) {
                       return job.analysis(places, points.read.samples = samples);
                     });
  });

  const double spacing = fit.fibers.dt;
  points.read.notes.insert(points.read.notes.end(), fit.notes.begin(), fit.notes.end());
  Findings findings = job.findings("calibration", result_of(fit.estimate), points.read, spacing);
  findings.fields = fiber_schema().fields;
  findings.facts["frame"] = std::string(name_of(frame));
  std::ranges::move(quantities_of(fit, *v), std::back_inserter(findings.quantities));
  findings.xi1 = in_a_row(fit.fibers, &EvenFiber::xi1);
  findings.xi2 = in_a_row(fit.fibers, &EvenFiber::xi2);
  const std::string text = fmt::format(
      "{}\n{}\n{}\n{}", describe_input(points.read, spacing, dt == spacing ? "--dt" : "the segments' length"),
      describe_estimate(fit.estimate.angle, spacing), describe_ranges(fit, *v),
      plot_curves(fit.estimate.angle, spacing));
  return {std::move(findings), text,
          [fit = std::move(fit), v = *v, file = points.read.file] { return surrogate_study(fit, v, file); },
          can_lay_web(*v)};
}

}  // namespace monorun
