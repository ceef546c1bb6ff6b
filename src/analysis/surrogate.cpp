#include "analysis/surrogate.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>

#include "analysis/describe.hpp"
#include "base/files.hpp"
#include "base/values.hpp"
#include "paths/recipe.hpp"
#include "web/choices.hpp"

namespace monorun {
namespace {

constexpr std::size_t most_points_in_a_gibibyte = 20'000'000;  // of a simulated fiber, with room to spare

std::string title_for(std::string_view command, std::string_view body) {
  std::uint64_t hash = 0;
  for (const char c : body) hash = mix_bits(hash + static_cast<unsigned char>(c));
  return fmt::format("# Written by monorun {} ({:08x}).\n", command, hash >> 32U);
}

}  // namespace

void write_own_study(const std::string& path, std::string_view command, const std::string& body) {
  TextFile file(path);
  file.write(title_for(command, body) + body);
  file.commit();
}

std::string surrogate_study(const Calibration& fit, double v, const std::string& source) {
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
      "[grid]\nA = {}\nv = {}\nsigma1 = {}\nsigma2 = {}\n\n"
      "[path]\ndt = {}\nsamples = {}\nsubsteps = {:.0f}\nburn_in = auto\n\n[analysis]\nk_max = {}\n{}",
      A, v, fit.sigma[0], fit.sigma[1], fit.fibers.dt, points - 1,
      std::min(std::ceil(fit.fibers.dt / step), most_substeps), angle.curves.L.size(),
      points > most_points_in_a_gibibyte
          ? fmt::format("\n[run]\nmemory = {}G\n", divide_up(points, most_points_in_a_gibibyte))
          : "");
  const auto sigma = [&](std::size_t i) {
    const ThrowingRange& range = fit.estimate.ranges[i];
    return std::isnan(range.drift) ? Message("{:.4g}, with no error", range.std)
                                   : with_error(range.drift, range.se);
  };
  const std::string web = fmt::format(
      "\n# `monorun web` takes this file too, with these defaults. Set your own line's here, or on the "
      "command line.\n# {}\n",
      replace_all(trim(web_lines_for(fit.sigma[0], fit.sigma[1])), "\n", "\n# "));
  return Message(
             "# The basic model fitted to {}, in that file's units. Raise replicates for more fibers.\n"
             "# A = {}; sigma1 = {}; sigma2 = {}.\n\n{}{}",
             in_quotes(source), with_error(A, angle.scales.front().A_se), sigma(0), sigma(1), sections,
             can_lay_web(v) ? web : "")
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
