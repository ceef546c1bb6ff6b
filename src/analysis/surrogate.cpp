#include "analysis/surrogate.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>

#include "analysis/describe.hpp"
#include "base/files.hpp"
#include "base/values.hpp"
#include "input/table/units.hpp"
#include "paths/recipe.hpp"
#include "task/line_units.hpp"
#include "web/default_sizes.hpp"

namespace monorun {
namespace {

constexpr std::size_t most_points_in_a_gibibyte = 20'000'000;  // of a simulated fiber, with room to spare

std::string title_for(std::string_view command, std::string_view body) {
  std::uint64_t hash = 0;
  for (const char c : body) hash = mix_bits(hash + static_cast<unsigned char>(c));
  return fmt::format("# Written by monorun {} ({:08x}).\n", command, hash >> 32U);
}

// In the data's unit if a study file takes that, and else in mm. Without a unit of length, as plain numbers.
class StudyUnit {
 public:
  explicit StudyUnit(const std::string& of_data) {
    const auto metres = metres_in(of_data);
    if (!metres) return;
    name_ = replace_all(of_data, "µ", "u");
    if (number_with_unit(UnitKind::length, "1 " + name_)) return;
    name_ = "mm";
    factor_ = static_cast<double>(*metres * 1000);
  }

  [[nodiscard]] bool is_known() const { return !name_.empty(); }
  [[nodiscard]] std::string length(double value) const {
    return fmt::format("{}{}{}", factor_ == 1 ? value : as_typed(value * factor_), is_known() ? " " : "",
                       name_);
  }
  [[nodiscard]] std::string A(double value) const {
    return fmt::format("{}{}", value / std::sqrt(factor_), is_known() ? " /sqrt(" + name_ + ")" : "");
  }

 private:
  std::string name_;
  double factor_ = 1;
};

std::string web_section(const Calibration& fit, const StudyUnit& unit) {
  const DefaultSizes usual(fit.sigma[0], fit.sigma[1]);
  return fmt::format(
      "\n# `monorun web` takes this file too, with these defaults. Set your own line's here, or on the "
      "command line.\n# [web]\n# nozzles = {}\n# spacing = {}\n# length = {}\n# cell = {}\n# titer = 1{}\n",
      DefaultSizes::nozzles, unit.length(usual.spacing), unit.length(DefaultSizes::times(100, usual.cell)),
      unit.length(usual.cell), unit.is_known() ? " dtex" : "");
}

}  // namespace

void write_own_study(const std::string& path, std::string_view command, const std::string& body) {
  TextFile file(path);
  file.write(title_for(command, body) + body);
  file.commit();
}

std::string surrogate_study(const Calibration& fit, double v, const std::string& source,
                            const std::string& unit) {
  const StudyUnit spelt(unit);
  const Estimate& angle = fit.estimate.angle;
  if (angle.verdict() == Verdict::no_scale)
    throw InputError("the verdict is no_scale, so there is no A, and no study was written.");
  if (fit.fault) throw InputError(Message("no study was written. {}", *fit.fault));
  std::size_t points = 0;
  for (const EvenFiber& fiber : fit.fibers.each) points = std::max(points, fiber.xi1.size());
  const double A = angle.scales.front().A;  // the model's, whichever scale was quoted
  // The spread of the fibers errs by A^2 h / 4, which this keeps to 0.5%.
  const double step = std::min(0.02 / square(A), 0.02 * std::min(fit.sigma[0], fit.sigma[1]));
  const std::string sections = fmt::format(
      "[study]\nmodel = basic\nseed = 1\nreplicates = 8\n\n"
      "[grid]\nA = {}\nv = {}\nsigma1 = {}\nsigma2 = {}\n{}\n"
      "[path]\ndt = {}\nsamples = {}\nsubsteps = {:.0f}\nburn_in = auto\n\n[analysis]\nk_max = {}\n{}",
      spelt.A(A), v, spelt.length(fit.sigma[0]), spelt.length(fit.sigma[1]),
      fit.fibers.phi == 0 ? "" : fmt::format("phi = {}\n", fit.fibers.phi), spelt.length(fit.fibers.dt),
      points - 1, std::min(std::ceil(fit.fibers.dt / step), most_substeps), angle.curves.L.size(),
      points > most_points_in_a_gibibyte
          ? fmt::format("\n[run]\nmemory = {}G\n", divide_up(points, most_points_in_a_gibibyte))
          : "");
  const auto sigma = [&](std::size_t i) {
    const ThrowingRange& range = fit.estimate.ranges[i];
    return std::isnan(range.drift) ? Message("{:.4g}, with no error", range.std)
                                   : with_error(range.drift, range.se);
  };
  return Message(
             "# The basic model fitted to {}, in that file's units. Raise replicates for more fibers.\n"
             "# A = {}; sigma1 = {}; sigma2 = {}{}.\n\n{}{}",
             in_quotes(source), with_error(A, angle.scales.front().A_se), sigma(0), sigma(1),
             fit.fibers.phi == 0 ? Message("") : Message("; phi = {}", with_error(fit.turn.phi, fit.turn.se)),
             sections, can_lay_web(v) ? web_section(fit, spelt) : "")
      .text(Audience::command_line);
}

bool is_untouched_surrogate(const std::string& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  std::string text(1U << 16U, '\0');
  text.resize(static_cast<std::size_t>(std::ifstream(path).read(text.data(), std::ssize(text)).gcount()));
  const std::size_t body = text.find('\n') + 1;
  return std::ranges::any_of(std::array{"calibrate", "estimate"}, [&](std::string_view command) {
    return text.substr(0, body) == title_for(command, std::string_view(text).substr(body));
  });
}

}  // namespace monorun
