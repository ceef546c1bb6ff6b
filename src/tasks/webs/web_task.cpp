#include "tasks/webs/web_task.hpp"

#include <algorithm>
#include <cmath>

#include "base/buffer.hpp"
#include "base/stopwatch.hpp"
#include "tasks/webs/web_summary.hpp"
#include "web/laying.hpp"
#include "web/measures.hpp"
#include "web/web_checks.hpp"

namespace monorun {
namespace {

Schema web_schema(const FiberGrid& fibers, const WebChoices& choices, const Web& widest) {
  Schema schema{
      .axes = fibers.axes(),
      .fields = web_fields(checked_map(widest, std::ranges::min(choices.spacing))),
      // Files of format version 4 have the first of these, though it is 1 for every web.
      .planned = {{"substeps_used", "Integrator steps a sample"},
                  {"burn_in_used", "Time dropped before the first sample"}},
      .derived = {{"step", "Length of fiber that a step of the integrator lays"}},
      .channels = {{"patch_along", "Place along the belt of a point of the patch; NaN past the last"},
                   {"patch_across", "Its place across the belt"},
                   {"patch_time", "When it was laid, as a length of fiber"},
                   {"patch_nozzle", "The nozzle that laid it, from 0"},
                   {"patch_piece", "Its unbroken piece of fiber, numbered in the order they were begun"}},
      .samples = choices.patch_points - 1,
      .format_version = 4};
  schema.axes.push_back({"spacing", "Distance between neighbouring nozzles", "web.spacing", choices.spacing});
  return schema;
}

class WebTask : public Task {
 public:
  WebTask(FiberGrid fibers, WebChoices choices, std::uint64_t seed)
      : fibers_(std::move(fibers)),
        choices_(std::move(choices)),
        seed_(seed),
        widest_{{choices_.nozzles, *choices_.length, *choices_.cell, choices_.titer, choices_.refine},
                fibers_.model,
                {},
                std::ranges::max(choices_.spacing)},
        schema_(web_schema(fibers_, choices_, widest_)) {}

  [[nodiscard]] const Schema& schema() const override { return schema_; }

  [[nodiscard]] Cost cost(Point point, Point /*planned*/) const override {
    const double steps = steps_in_all(web_at(point));
    return {3 * steps + 1e6, static_cast<std::uint64_t>(std::ilogb(steps))};
  }

  [[nodiscard]] Fill filler(const Workload& /*workload*/) const override {
    const auto counts = std::make_shared<Buffer>(static_cast<std::size_t>(Tally::size_for(widest_)));
    const auto points = std::make_shared<Buffer>(schema_.channels.size() * choices_.patch_points);
    return [this, counts, points](std::span<const Row> rows, Output& output) {
      lay(rows[0], counts->counts(), points->values(), output);
    };
  }

  [[nodiscard]] FixedSettings fixed_settings() const override {
    const auto whole = [](std::uint64_t value) { return static_cast<std::int64_t>(value); };
    return {{"web.nozzles", whole(choices_.nozzles)},
            {"web.length", *choices_.length},
            {"web.cell", *choices_.cell},
            {"web.titer", choices_.titer},
            {"web.refine", whole(choices_.refine)},
            {"web.patch_points", whole(choices_.patch_points)}};
  }

  [[nodiscard]] std::string study_file_sections() const override {
    return fmt::format("{}\n{}refine = {}\npatch_points = {}\n", fibers_.section(), choices_.main_lines(),
                       choices_.refine, choices_.patch_points);
  }

  void check(const Points& points) const override {
    for (const Web& web : webs(points)) check_laying(web);
  }

  void complete(Points& points) const override { fibers_.complete(points); }

  [[nodiscard]] Points derive(const Points& points) const override {
    Points steps(points.size(), 1);
    for (std::size_t i = 0; i < points.size(); ++i) steps[i][0] = web_at(points[i]).step();
    return steps;
  }

  [[nodiscard]] std::optional<std::vector<double>> plan(Point point,
                                                        const KeepGoing& /*keep_going*/) const override {
    return std::vector{1, web_at(point).run_in()};
  }

  [[nodiscard]] std::vector<std::string> remarks(const Points& points) const override {
    return remarks_on(webs(points));
  }

  [[nodiscard]] Memory memory(const Workload& workload) const override {
    const std::size_t of_patch = workload.keeps_samples ? schema_.channels.size() * choices_.patch_points : 0;
    // The counts, and the copy of a map that reading it back takes.
    return {8 * (2 * Tally::size_for(widest_) + static_cast<double>(of_patch)),
            "A web with " + describe_map(widest_), std::string(smaller_map)};
  }

  [[nodiscard]] std::optional<double> trial_seconds(Point point, Point /*planned*/,
                                                    std::size_t /*width*/) const override {
    Web web = web_at(point);
    web.layout.nozzles = std::min(web.layout.nozzles, 4 * Strands::lanes);
    web.layout.length = 1000 * web.layout.cell;
    web.spacing = web.layout.cell;
    const StepRange steps{0, 200 * Strands::steps};
    std::vector<std::uint64_t> counts(static_cast<std::size_t>(Tally::size_for(web)));
    const Stopwatch clock;
    lay_web(web, 0, 0, steps, Tally(web, counts), nullptr, [] { return true; });
    return clock.seconds() * steps_in_all(web_at(point)) /
           static_cast<double>(web.layout.nozzles * steps.end);
  }

  [[nodiscard]] std::unique_ptr<Summary> summary(const Columns& /*columns*/) const override {
    return make_web_summary(schema_);
  }

 private:
  void lay(const Row& row, std::span<std::uint64_t> counts, std::span<double> room, Output& output) const {
    const Web web = web_at(row.point);
    std::optional<Patch> patch;
    if (row.keeps_samples) patch.emplace(web, choices_.patch_points);
    if (!lay_web(web, seed_, row.replicate, steps_of(web), Tally(web, counts), patch ? &*patch : nullptr,
                 [&] { return output.keep_going(); }))
      return;
    std::vector<std::span<double>> channels(schema_.channels.size());
    for (std::size_t i = 0; i < channels.size(); ++i)
      channels[i] = room.subspan(i * choices_.patch_points, choices_.patch_points);
    if (patch) patch->write(channels);
    output.store(channels, [&](ResultRow results) { measure_web(web, Tally(web, counts), results); });
  }

  [[nodiscard]] Web web_at(Point point) const {
    return {widest_.layout, widest_.model, parameters_at(point), point.back()};
  }

  [[nodiscard]] std::vector<Web> webs(const Points& all) const {
    std::vector<Web> list(all.size());
    for (std::size_t i = 0; i < all.size(); ++i) list[i] = web_at(all[i]);
    return list;
  }

  FiberGrid fibers_;
  WebChoices choices_;
  std::uint64_t seed_;
  Web widest_;  // but for its fiber
  Schema schema_;
};

}  // namespace

std::shared_ptr<const Task> make_web_task(FiberGrid fibers, WebChoices choices, std::uint64_t seed) {
  choices.fill_in_defaults(fibers.sigma1[0], (fibers.sigma2.empty() ? fibers.sigma1 : fibers.sigma2)[0]);
  return std::make_shared<WebTask>(std::move(fibers), std::move(choices), seed);
}

}  // namespace monorun
