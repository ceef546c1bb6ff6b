#include <algorithm>
#include <cmath>

#include "analysis/answer.hpp"
#include "analysis/describe.hpp"
#include "analysis/shared_options.hpp"
#include "analysis/surrogate.hpp"
#include "base/wording.hpp"
#include "fiber/calibration.hpp"
#include "fiber/fiber_results.hpp"
#include "fiber/turn.hpp"
#include "input/table/units.hpp"
#include "input/tracks/conversion.hpp"
#include "input/tracks/points.hpp"

namespace monorun {
namespace {

std::array<double, 2> parse_origin(std::string_view text) {
  const auto parts = split(text, ',');
  if (parts.size() != 2)
    throw InputError(fmt::format("{} is no point. Write it as X,Y, with decimal points.", in_quotes(text)));
  return {parse_real(parts[0], {-1e50, 1e50}), parse_real(parts[1], {-1e50, 1e50})};
}

// The mean of xi in the limit of large A.
Place reduced_mean(const Calibration& fit, double v) {
  const double A = fit.estimate.angle.A_corrected;
  return Turn(fit.fibers.phi).scaled({square(A * fit.sigma[0]), square(A * fit.sigma[1])}, {v, 0});
}

// Of a worm-like chain in two dimensions, whose tangents correlate as exp(-s / 2 L).
std::array<double, 2> persistence_length(const Calibration& fit, double v) {
  const Estimate& angle = fit.estimate.angle;
  const double length = v == 0 ? 1 / square(angle.A_corrected) : missing;
  return {length, 2 * length * angle.A_se / angle.A_corrected};
}

std::vector<Quantity> quantities_of(const Calibration& fit, double v) {
  const auto& ranges = fit.estimate.ranges;
  const bool is_turned = fit.turn.differs_from_zero;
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
          {"xi1_mean_reduced", fit.origin_is_known ? reduced_mean(fit, v)[0] : missing,
           "Mean of xi1 in the reduced model, A^2 v sigma1^2; only with a known origin"},
          {"travel1", fit.travel[0], "Mean velocity of the fiber along the belt; the model has -v"},
          {"travel2", fit.travel[1], "Mean velocity of the fiber across the belt; the model has 0"},
          {"origin_fitted", fit.origin_is_known ? 0.0 : 1.0, "1 if the origin was fitted, else 0", true},
          {"fibers", static_cast<double>(fit.count), "Number of fibers that were pooled", true},
          {"fibers_reversed", static_cast<double>(fit.reversed),
           "Those that were listed backwards, and turned round", true},
          {"length_error", fit.length_error,
           "Relative standard error of a traced fiber's length; 0 for exact points"},
          {"phi", is_turned ? fit.turn.phi : missing,
           "Degrees from the belt to the axis of sigma1, where that differs from 0"},
          {"phi_se", is_turned ? fit.turn.se : missing, "Standard error of phi"},
          {"persistence_length", persistence_length(fit, v)[0],
           "1 / A^2, as the tangents correlate as exp(-s / 2 persistence_length); only at v = 0"},
          {"persistence_length_se", persistence_length(fit, v)[1], "Standard error of persistence_length"}};
}

void describe_ranges(const Calibration& fit, double v, const std::string& unit, Printout& out) {
  const auto& ranges = fit.estimate.ranges;
  const double A = fit.estimate.angle.A_corrected;
  if (const auto [length, error] = persistence_length(fit, v); !std::isnan(length))
    out.add("persistence", Message("length L = 1 / A^2 = {}; the tangents correlate as exp(-s / 2L)",
                                   with_error(length, error)));
  if (!unit.empty()) out.add("unit", Message("lengths are in {0}, and A in 1/√{0}", unit));
  if (fit.count > 1) out.add("fibers", Message("{}, pooled", fit.count));
  if (fit.contradicts_belt)
    return out.add("sigma", Message("none, as the points contradict the belt's motion"));
  for (std::size_t i = 0; i < 2; ++i) {
    const Message drift =
        std::isnan(ranges[i].drift) ? Message("none") : with_error(ranges[i].drift, ranges[i].se);
    out.add(fmt::format("sigma{}", i + 1),
            Message("{} from the drift; {:.4g} as the standard deviation (the paper's estimate)", drift,
                    ranges[i].std));
  }
  if (fit.turn.differs_from_zero)
    out.add("phi", Message("{} degrees from the belt to the axis of sigma1, counter-clockwise",
                           with_error(fit.turn.phi, fit.turn.se)));
  out.add("origin", Message("({:.6g}, {:.6g}), {}", fit.origin[0], fit.origin[1],
                            fit.origin_is_known ? "as given" : "fitted"));
  if (std::isnan(A)) return;
  if (fit.origin_is_known)
    out.add("mean of xi", Message("({:.3g}, {:.3g}); the reduced model has ({:.3g}, {:.3g})", ranges[0].mean,
                                  ranges[1].mean, reduced_mean(fit, v)[0], reduced_mean(fit, v)[1] + 0.0));
  out.add("dimensionless", Message("A = {:.4g}, sigma1 = 1, sigma2 = {:.4g}, v = {}",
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

struct FiberOptions {
  double v;
  std::optional<Measure> dt;
  std::optional<std::array<double, 2>> origin;
  Frame frame;
  Request request;
};

Measure parse_arc_length(std::string_view text) {
  return parse_measure(text, [](std::string_view unit) { return metres_in(unit).has_value(); },
                       {1e-50, 1e50});
}

FiberOptions fiber_options(const Options& asked) {
  const auto v = asked.parsed("v", parse_real, Range{0, 1});
  if (!v)
    throw InputError(
        Message("<v> is missing. Give the belt's speed over the production speed, from 0 to 1."));
  Request request;
  request.columns = asked.text("columns");
  request.track_column = asked.text("track-column");
  take_units(asked, request);
  return {*v, asked.parsed("dt", parse_arc_length), asked.parsed("origin", parse_origin),
          asked.parsed("frame", parse_choice<Frame>).value_or(Frame::belt), std::move(request)};
}

// Names the points' unit, and turns pixels into lengths.
void apply_units(const Request& request, FiberPoints& points) {
  if (!request.unit.empty()) {
    if (!points.unit.empty() && points.unit != request.unit)
      throw InputError(Message("<unit> is {}, but {} names the unit {}. Leave <unit> out.",
                               in_quotes(request.unit), points.read.file, in_quotes(points.unit)));
    points.unit = request.unit;
  }
  if (!request.pixel_size) return;
  if (metres_in(points.unit))
    throw InputError(Message("{} is in {} already, and not in pixels. Leave <pixel-size> out.",
                             points.read.file, points.unit));
  points.unit = request.pixel_size->unit;
  for (Values& fiber : points.fibers) {
    for (std::vector<double>& coordinate : fiber) {
      for (double& x : coordinate) x *= request.pixel_size->value;
    }
  }
}

// Plain numbers are in the file's coordinates.
Setup setup_of(const FiberOptions& given, const std::string& unit) {
  const double scale = given.request.pixel_size ? given.request.pixel_size->value : 1;
  Setup setup{given.frame, given.v, {}, {}};
  if (given.origin) setup.origin = {(*given.origin)[0] * scale, (*given.origin)[1] * scale};
  if (!given.dt) return setup;
  const auto from = metres_in(given.dt->unit);
  const auto to = metres_in(unit);
  if (from && !to)
    throw InputError(
        Message("<dt> is in {}, but the points have no unit of length. Give <unit> or <pixel-size> too.",
                given.dt->unit));
  setup.dt = given.dt->value * (from && to ? static_cast<double>(*from / *to) : scale);
  return setup;
}

}  // namespace

CommandResults outline_of_fibers(const Options& asked) {
  const double v = fiber_options(asked).v;
  static_cast<void>(SharedOptions(asked, ScaleChoice::finest));
  CommandResults outline;
  outline.quantities = quantities_of_D({});
  std::ranges::move(quantities_of({}, v), std::back_inserter(outline.quantities));
  outline.fields = throwing_range_fields();
  return outline;
}

Answer answer_of_fibers(const Options& asked, const Inputs& inputs) {
  const FiberOptions given = fiber_options(asked);
  const double v = given.v;
  const auto study_file = asked.text("write-study");
  if (study_file) check_output(asked, "write-study", is_untouched_surrogate(*study_file));
  const SharedOptions shared(asked, ScaleChoice::finest);

  FiberPoints points = read_points(shared.open(inputs, 0, true), given.request);
  apply_units(given.request, points);
  const Setup setup = setup_of(given, points.unit);
  std::vector<Trace> traces;
  for (Values& fiber : points.fibers) traces.push_back({std::move(fiber[0]), std::move(fiber[1])});
  Calibration fit = naming(Message("{}", points.read.file), [&] {
    return calibrate(std::move(traces), setup, [&](std::size_t places, std::size_t samples) {
      return shared.analysis(places, points.read.samples = samples);
    });
  });

  const double spacing = fit.fibers.dt;
  points.read.findings.insert(points.read.findings.end(), fit.findings.begin(), fit.findings.end());
  heed_doubts(points.read, fit.estimate.angle);
  const Notation notation{{spacing}};
  CommandResults reported = shared.results("calibration", result_of(fit.estimate), points.read, notation);
  reported.fields = throwing_range_fields();
  reported.facts["frame"] = std::string(name_of(given.frame));
  reported.facts["unit"] = points.unit;
  std::ranges::move(quantities_of(fit, v), std::back_inserter(reported.quantities));
  reported.xi1 = in_a_row(fit.fibers, &EvenFiber::xi1);
  reported.xi2 = in_a_row(fit.fibers, &EvenFiber::xi2);
  Printout text;
  describe_input(points.read, notation.time,
                 setup.dt == spacing ? Message("<dt>") : Message("the segments' length"), text);
  text.draw("\n");
  const Estimate& angle = fit.estimate.angle;
  describe_A(angle, notation, false, text);
  if (angle.verdict() != Verdict::no_scale) describe_D(angle, notation, text);
  describe_A_star(angle, notation, true, text);
  text.add("verdict", Message("{}. {}", name_of(angle.verdict()), reported.reason));
  text.draw("\n");
  describe_ranges(fit, v, points.unit, text);
  text.draw("\n" + plot_scales(angle, notation.time) + plot_curves(angle));
  Findings warnings = reported.findings;
  return {std::move(reported), std::move(text), std::move(warnings),
          [fit = std::move(fit), v, file = points.read.file, unit = points.unit] {
            return surrogate_study(fit, v, file, unit);
          },
          can_lay_web(v)};
}

}  // namespace monorun
