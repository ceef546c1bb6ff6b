#include "tasks/webs/web_task.hpp"

#include <algorithm>
#include <cmath>

#include "base/buffer.hpp"
#include "base/stopwatch.hpp"
#include "tasks/webs/web_summary.hpp"
#include "web/share.hpp"
#include "web/web_checks.hpp"

namespace monorun {
namespace {

UnitKinds unit_kinds_of_webs() {
  UnitKinds unit_kinds{{"titer", UnitKind::titer},
                       {"spin_speed", UnitKind::speed},
                       {"belt_speed", UnitKind::speed},
                       {"swing_frequency", UnitKind::frequency}};
  for (const char* name :
       {"spacing", "swing_across", "swing_along", "swing_period", "step", "burn_in_used", "across", "along",
        "cell_size", "wavelength", "patch_along", "patch_across", "patch_time"})
    unit_kinds[name] = UnitKind::length;
  for (const char* name : {"basis_weight", "web.basis_weight", "profile", "weight"})
    unit_kinds[name] = UnitKind::areal_weight;
  return with_fiber_unit_kinds(unit_kinds, false);
}

bool derives_belt_speed(const ProductionLine& line) {
  return line.spin_speed.is_set() && !line.belt_speed.is_set();
}

Schema web_schema(ProductionLine& line, const Web& widest) {
  check_maps(widest, line.narrowest(), line.sizes);
  Schema schema{
      .axes = line.make_axes(),
      .fields = web_fields(widest, line.sizes),
      // Files of format version 4 have the first of these, though it is 1 for every web.
      .planned = {{"substeps_used", "Integrator steps per sample"},
                  {"burn_in_used", "Time dropped before the first sample"}},
      .derived = {{"step", "Length of fiber that a step of the integrator lays"}},
      .channels = {{"patch_along", "Place along the belt of a point of the patch; NaN past the last"},
                   {"patch_across", "Its place across the belt"},
                   {"patch_time", "When it was laid, as a length of fiber"},
                   {"patch_nozzle", "The nozzle that laid it, from 0"},
                   {"patch_piece", "Its unbroken piece of fiber, numbered in the order they were begun"}},
      .samples = line.patch_points - 1,
      .format_version = format_of_designs,
      .row_name = "web",
      .unit_kinds = line.fibers.has_units ? unit_kinds_of_webs() : UnitKinds(),
      .unit_in_tables = line_unit};
  if (derives_belt_speed(line))
    schema.derived.push_back({"belt_speed", "Speed of the belt: v times spin_speed"});
  return schema;
}

class WebTask : public Task {
 public:
  WebTask(ProductionLine line, std::uint64_t seed)
      : line_(std::move(line)), seed_(seed), widest_(line_.widest()), schema_(web_schema(line_, widest_)) {}

  [[nodiscard]] const Schema& schema() const override { return schema_; }

  [[nodiscard]] Cost cost(Point point, Point /*planned*/) const override {
    const double steps = steps_in_all(web_at(point));
    return {3 * steps + 1e6, static_cast<std::uint64_t>(std::ilogb(steps))};
  }

  [[nodiscard]] Fill filler(const Workload& workload) const override {
    const auto counts = std::make_shared<Buffer>(static_cast<std::size_t>(Tally::size_for(widest_)));
    const auto points = std::make_shared<Buffer>(schema_.channels.size() * line_.patch_points);
    return [this, counts, points, workload](std::span<const Row> rows, Output& output) {
      lay(rows[0], workload, counts->counts(), points->values(), output);
    };
  }

  [[nodiscard]] std::size_t parts(Point point, Point /*planned*/) const override {
    return count_shares(web_at(point));
  }

  [[nodiscard]] std::optional<std::string> make_part(const Row& row, std::size_t part,
                                                     const KeepGoing& keep_going) const override {
    const Web web = web_at(row.point);
    const Buffer counts(static_cast<std::size_t>(Tally::size_for(web)));
    const Tally tally(web, counts.counts());
    const std::unique_ptr<Patch> patch = patch_for(row, web);
    if (!lay_fibers(web, seed_, row.replicate, nozzles_of_share(web, part), steps_of(web), tally, patch.get(),
                    keep_going))
      return std::nullopt;
    return pack_share(tally, patch.get());
  }

  [[nodiscard]] FixedSettings fixed_settings() const override { return line_.fixed_settings(); }
  [[nodiscard]] std::string study_file_sections() const override { return line_.sections(); }

  void check(const Points& points) const override {
    for (const Web& web : webs(points)) {
      if (line_.v_follows()) check_ratio_of_speeds(web);
      check_laying(web, line_.fibers.has_units);
    }
  }

  void complete(Points& points) const override { line_.complete(points); }

  [[nodiscard]] Points derive(const Points& points) const override {
    Points derived(points.size(), schema_.derived.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Web web = web_at(points[i]);
      derived[i][0] = web.step();
      if (derives_belt_speed(line_)) derived[i][1] = as_typed(web.fiber.v * line_.spin_speed.at(points[i]));
    }
    return derived;
  }

  [[nodiscard]] std::optional<std::vector<double>> plan(Point point,
                                                        const KeepGoing& /*keep_going*/) const override {
    return std::vector{1, web_at(point).run_in()};
  }

  [[nodiscard]] std::vector<std::string> remarks(const Points& points) const override {
    std::vector<std::string> remarks = remarks_on(webs(points), line_.fibers.has_units);
    if (line_.fibers.has_units && line_.titer.axis.values.size() == 1)
      remarks[0] += fmt::format(" The titer is {:.6g} dtex.",
                                line_.titer.values()[0] / line_unit(UnitKind::titer).size);
    return remarks;
  }

  [[nodiscard]] Memory memory(const Workload& workload) const override {
    const std::size_t of_patch = workload.keeps_samples ? schema_.channels.size() * line_.patch_points : 0;
    // The counts, and the map's Fourier transform or the copy that reading it back takes.
    return {8 * ((line_.sizes.keeps_map ? 2 : 3) * Tally::size_for(widest_) + static_cast<double>(of_patch)),
            "A web with " + describe_map(widest_), std::string(smaller_map)};
  }

  [[nodiscard]] std::optional<double> trial_seconds(Point point, Point /*planned*/,
                                                    std::size_t /*width*/) const override {
    Web web = web_at(point);
    web.layout.nozzles = std::min(web.all_nozzles(), 4 * Strands::lanes);
    web.beam.rows = 1;
    web.layout.length = 1000 * web.layout.cell;
    web.spacing = web.layout.cell;
    const StepRange steps{0, 200 * Strands::steps};
    std::vector<std::uint64_t> counts(static_cast<std::size_t>(Tally::size_for(web)));
    const Stopwatch clock;
    lay_fibers(web, 0, 0, {0, web.layout.nozzles}, steps, Tally(web, counts), nullptr, [] { return true; });
    return clock.seconds() * steps_in_all(web_at(point)) /
           static_cast<double>(web.layout.nozzles * steps.end);
  }

  [[nodiscard]] std::unique_ptr<Summary> summary(const Columns& columns) const override {
    return make_web_summary(schema_, line_, columns.axes);
  }

 private:
  void check_ratio_of_speeds(const Web& web) const {
    if (web.fiber.v < 1) return;
    if (line_.belt_speed.is_set())
      throw InputError(
          "web.belt_speed is not below web.spin_speed, so the fibers never settle. Lower it, or swap the "
          "two.");
    throw InputError(fmt::format(
        "web.basis_weight = {:.6g} is too light for the spacing {}: the belt would run {:.3g} times as fast "
        "as the fibers. Use a weight above {:.6g}, or lower web.titer or web.rows, or raise web.spacing.",
        web.basis_weight(), spell_length(web.spacing, line_.fibers.has_units), web.fiber.v,
        web.basis_weight() * web.fiber.v));
  }

  [[nodiscard]] std::unique_ptr<Patch> patch_for(const Row& row, const Web& web) const {
    return row.keeps_samples ? std::make_unique<Patch>(web, line_.patch_points) : nullptr;
  }

  void lay(const Row& row, const Workload& workload, std::span<std::uint64_t> counts, std::span<double> room,
           Output& output) const {
    const Web web = web_at(row.point);
    const Tally tally(web, counts);
    tally.clear();
    const std::unique_ptr<Patch> patch = patch_for(row, web);
    const KeepGoing keep_going = [&] { return output.keep_going(); };
    for (std::size_t share = 0, shares = count_shares(web); share < shares; ++share) {
      if (const auto saved = shares > 1 ? workload.saved_part(row, share) : std::nullopt) {
        add_share(*saved, tally, patch.get());
        if (!keep_going()) return;
      } else if (!lay_fibers(web, seed_, row.replicate, nozzles_of_share(web, share), steps_of(web), tally,
                             patch.get(), keep_going)) {
        return;
      }
    }
    std::vector<std::span<double>> channels(schema_.channels.size());
    for (std::size_t i = 0; i < channels.size(); ++i)
      channels[i] = room.subspan(i * line_.patch_points, line_.patch_points);
    if (patch) patch->write(channels);
    output.store(channels, [&](ResultRow results) { measure_web(web, line_.sizes, tally, results); });
  }

  [[nodiscard]] Web web_at(Point point) const { return line_.web_at(point); }

  [[nodiscard]] std::vector<Web> webs(const Points& all) const {
    std::vector<Web> list(all.size());
    for (std::size_t i = 0; i < all.size(); ++i) list[i] = web_at(all[i]);
    return list;
  }

  ProductionLine line_;
  std::uint64_t seed_;
  Web widest_;  // but for its fiber
  Schema schema_;
};

}  // namespace

std::shared_ptr<const Task> make_web_task(ProductionLine line, std::uint64_t seed) {
  return std::make_shared<WebTask>(std::move(line), seed);
}

}  // namespace monorun
