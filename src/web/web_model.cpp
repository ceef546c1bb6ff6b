#include "web/web_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "web/laying.hpp"
#include "web/measures.hpp"
#include "web/web_checks.hpp"

namespace monorun {
namespace {

// As a person would choose it: with one digit.
double round_size(double size) { return to_number(fmt::format("{:.0e}", size)).value(); }

void fill_in_defaults(WebChoices& choices, double sigma1, double sigma2) {
  if (!choices.cell) choices.cell = round_size(std::min(sigma1, sigma2));
  if (!choices.length) choices.length = to_number(fmt::format("{:.12g}", 100 * *choices.cell));
  if (choices.spacing.empty()) choices.spacing = {round_size(sigma2) / 2};
}

std::string main_lines(const WebChoices& choices) {
  return fmt::format("[web]\nnozzles = {}\n{}length = {}\ncell = {}\ntiter = {}\n", choices.nozzles,
                     list_line("spacing", choices.spacing), *choices.length, *choices.cell, choices.titer);
}

// A sample of the recipe is one step, whose length differs between points: the model records it as `step`.
class WebModel : public Model {
 public:
  WebModel(const FiberChoices& fibers, WebChoices choices)
      : fibers_(make_fiber_model(fibers)),
        choices_(std::move(choices)),
        widest_{{choices_.nozzles, *choices_.length, *choices_.cell, choices_.titer, choices_.refine},
                fibers.model,
                {},
                std::ranges::max(choices_.spacing)},
        schema_(checked_map(widest_, std::ranges::min(choices_.spacing)), fibers_->schema().parameters) {}

  [[nodiscard]] const Schema& schema() const override { return schema_.schema(); }
  [[nodiscard]] std::string_view name() const override { return fibers_->name(); }
  [[nodiscard]] std::string_view scheme() const override { return "strang"; }

  [[nodiscard]] FixedSettings own_settings() const override {
    const auto whole = [](std::uint64_t value) { return static_cast<std::int64_t>(value); };
    return {{"web.nozzles", whole(choices_.nozzles)},
            {"web.length", *choices_.length},
            {"web.cell", *choices_.cell},
            {"web.titer", choices_.titer},
            {"web.refine", whole(choices_.refine)},
            {"web.patch_points", whole(choices_.patch_points)}};
  }

  [[nodiscard]] std::string own_sections() const override {
    return fmt::format("{}\n{}refine = {}\npatch_points = {}\n", fibers_->own_sections(),
                       main_lines(choices_), choices_.refine, choices_.patch_points);
  }

  [[nodiscard]] double point_count() const override {
    return fibers_->point_count() * static_cast<double>(choices_.spacing.size());
  }

  [[nodiscard]] Points points() const override {
    const Points of_fibers = fibers_->points();
    const std::size_t spacings = choices_.spacing.size();
    Points points(of_fibers.size() * spacings, of_fibers.parameters() + 1);
    for (std::size_t i = 0; i < points.size(); ++i)
      *std::ranges::copy(of_fibers[i / spacings], points[i].begin()).out = choices_.spacing[i % spacings];
    return points;
  }

  [[nodiscard]] Points derive(const Points& points) const override {
    Points steps(points.size(), 1);
    for (std::size_t i = 0; i < points.size(); ++i) steps[i][0] = web_at(points[i]).step();
    return steps;
  }

  void check(const Recipe& /*recipe*/) const override {
    for (const Web& web : webs()) check_laying(web);
  }

  [[nodiscard]] std::vector<std::string> remarks() const override { return remarks_on(webs()); }

  [[nodiscard]] std::pair<std::string, std::string> size_and_mend(const Recipe& /*recipe*/) const override {
    return {fmt::format("A web with {}", describe_map(widest_)), std::string(smaller_map)};
  }

  [[nodiscard]] std::optional<StepCount> choose_steps(const Recipe& /*recipe*/, Point /*point*/,
                                                      const KeepGoing& /*keep_going*/) const override {
    return StepCount{1, 1};
  }

  // With the recipe's dt of 1, the file records this as a length.
  [[nodiscard]] double burn_in_samples(const Recipe& /*recipe*/, Point point) const override {
    return web_at(point).run_in();
  }

  [[nodiscard]] double total_samples(const Recipe& /*recipe*/, Point point) const override {
    return steps_in_all(web_at(point));
  }

  [[nodiscard]] std::size_t workspace() const override {
    return static_cast<std::size_t>(Tally::size_for(widest_));
  }
  [[nodiscard]] std::size_t widest_batch() const override { return 1; }

  [[nodiscard]] std::uint64_t kernel(const Recipe& recipe, Point point,
                                     std::uint64_t /*substeps*/) const override {
    return static_cast<std::uint64_t>(std::ilogb(total_samples(recipe, point)));
  }

  [[nodiscard]] double nanoseconds_a_step() const override { return 3; }

  [[nodiscard]] std::optional<double> time_a_step(Point point) const override {
    Web web = web_at(point);
    web.layout.nozzles = std::min(web.layout.nozzles, 4 * Strands::lanes);
    web.layout.length = 1000 * web.layout.cell;
    web.spacing = web.layout.cell;
    const StepRange steps{0, 200 * Strands::steps};
    std::vector<std::uint64_t> memory(static_cast<std::size_t>(Tally::size_for(web)));
    const auto start = std::chrono::steady_clock::now();
    lay_web(web, 0, 0, steps, Tally(web, memory), nullptr, [] { return true; });
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() /
           static_cast<double>(web.layout.nozzles * steps.end);
  }

  [[nodiscard]] bool simulate(const Recipe& recipe, std::span<const Order> orders,
                              const KeepGoing& keep_going) const override {
    const Order& order = orders[0];
    const Web web = web_at(order.point);
    std::optional<Patch> patch;
    if (!order.channels[0].empty()) patch.emplace(web, choices_.patch_points);
    if (!lay_web(web, recipe.seed, order.replicate, steps_of(web), Tally(web, order.workspace),
                 patch ? &*patch : nullptr, keep_going))
      return false;
    if (patch) patch->write(order.channels);
    return true;
  }

  [[nodiscard]] std::vector<std::size_t> analysed_channels() const override { return {}; }

  [[nodiscard]] PathResult analyse(const Recipe& /*recipe*/, const Order& path,
                                   std::span<double> /*scratch*/) const override {
    const Web web = web_at(path.point);
    return {{}, schema_.measure(web, Tally(web, path.workspace))};
  }

 private:
  [[nodiscard]] Web web_at(Point point) const {
    return {widest_.layout, widest_.model, parameters_at(point), point.back()};
  }

  [[nodiscard]] std::vector<Web> webs() const {
    const Points all = points();
    std::vector<Web> list(all.size());
    for (std::size_t i = 0; i < all.size(); ++i) list[i] = web_at(all[i]);
    return list;
  }

  std::shared_ptr<const Model> fibers_;
  WebChoices choices_;
  Web widest_;  // but for its fiber
  WebSchema schema_;
};

}  // namespace

std::shared_ptr<const Model> make_web_model(const FiberChoices& fibers, WebChoices choices, Recipe& recipe) {
  const FiberGrid& grid = fibers.grid;
  fill_in_defaults(choices, grid.sigma1[0], (grid.sigma2.empty() ? grid.sigma1 : grid.sigma2)[0]);
  recipe = {.seed = recipe.seed, .dt = 1, .samples = choices.patch_points - 1, .substeps = 1, .analysis = {}};
  return std::make_shared<WebModel>(fibers, std::move(choices));
}

std::string web_lines_for(double sigma1, double sigma2) {
  WebChoices choices;
  fill_in_defaults(choices, sigma1, sigma2);
  return main_lines(choices);
}

}  // namespace monorun
