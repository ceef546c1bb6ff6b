#include "input/columns/roles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/wording.hpp"
#include "input/columns/choose.hpp"
#include "input/columns/first_values.hpp"

namespace monorun {
namespace {

constexpr std::string_view track_names =
    "particle,track,trajectory,traj,trackid,trajectoryid,trajid,particleid,trackindex,tracknumber,trackno,"
    "trackn°,tracknr,tracklet";
constexpr std::string_view track_hints =
    "id,label,name,atom,atomid,molecule,moleculeid,cell,cellid,bead,object,objectid,walker,replica,replicate,"
    "path,run,trial,series,"
    "subject,animal,individual,symbol,ticker";
constexpr std::string_view fiber_names =
    "fiber,fibre,filament,fiberid,fibreid,filamentid,fiberno,fibreno,fibernumber,faser,curve,contour,"
    "contourid,line,"
    "lineid,polyline,trace,traceid,pathid,snake,roi,skeleton,skeletonid,branch,nozzle";
constexpr std::string_view frame_names =
    "frame,frames,frameid,frameindex,framenumber,framenum,frameno,framenr,framen°,slice,slicen°";
constexpr std::string_view step_names = "step,steps,timestep,nstep,stepnumber,iteration,iter";
constexpr std::string_view counter_hints = "record,sequence,sample,samplenumber,index,counter,tick";

bool is_none(const std::optional<std::string>& value) { return value && lower_case(trim(*value)) == "none"; }

// How much larger the steps are between rows of different labels than within one, over the first rows.
double contrast(const Column& label, const Column& values) {
  std::map<double, double> latest;
  std::array<double, 2> within{};
  std::array<double, 2> between{};
  const std::vector<double>& x = values.first_values;
  for (std::size_t n = 0; n < std::min(x.size(), label.first_values.size()); ++n) {
    if (std::isnan(x[n] + label.first_values[n])) continue;
    const auto [entry, is_new] = latest.try_emplace(label.first_values[n], x[n]);
    if (!is_new) within = {within[0] + square(x[n] - std::exchange(entry->second, x[n])), within[1] + 1};
    if (n > 0 && label.first_values[n] != label.first_values[n - 1] && !std::isnan(x[n - 1]))
      between = {between[0] + square(x[n] - x[n - 1]), between[1] + 1};
  }
  return between[0] / between[1] / (within[0] / within[1]);
}

class RoleFinder {
 public:
  RoleFinder(const Table& table, const Request& request) : table_(table), request_(request) {}

  Roles run() {
    if (request_.column) roles_.values = {find_column(table_, *request_.column, "column")};
    if (request_.columns) roles_.values = find_columns(table_, *request_.columns, "columns");
    if (request_.time_column && !is_none(request_.time_column))
      roles_.clock = Role{find_column(table_, *request_.time_column, "time-column")};
    if (roles_.clock && std::ranges::count(roles_.values, roles_.clock->column) > 0) roles_.clock.reset();
    find_label();
    if (!request_.time_column) find_clock();
    if (roles_.clock && roles_.clock->basis == RoleBasis::asked)
      roles_.clock_counts =
          is_named(column(roles_.clock->column), fmt::format("{},{}", frame_names, step_names)) &&
          holds_whole_numbers(column(roles_.clock->column));
    if (roles_.values.empty()) find_values();
    check_values();
    if (!roles_.label && !request_.track_column) guess_label();
    check_spacing();
    return roles_;
  }

 private:
  [[nodiscard]] const Column& column(std::size_t i) const { return table_.columns[i]; }

  [[nodiscard]] bool is_free(std::size_t i) const {
    return std::ranges::count(roles_.values, i) == 0 && !(roles_.clock && roles_.clock->column == i) &&
           !(roles_.label && roles_.label->column == i) && roles_.time != i;
  }

  template <class Test>
  [[nodiscard]] std::optional<std::size_t> first_free(Test test) const {
    for (std::size_t i = 0; i < table_.columns.size() && table_.columns.size() > 1; ++i) {
      if (is_free(i) && test(column(i))) return i;
    }
    return std::nullopt;
  }

  void find_label() {
    roles_.allows_tracks = !is_none(request_.track_column);
    if (!roles_.allows_tracks) return;
    if (request_.track_column) {
      const std::size_t asked = find_column(table_, *request_.track_column, "track-column");
      if (!is_free(asked))
        throw InputError(
            Message("<track-column> names a column that has another role. Choose that of the tracks' ids."));
      roles_.label = Role{asked};
      return;
    }
    // A column of positions may be named `trajectory` too.
    const auto named = first_free([](const Column& c) {
      return is_named(c, track_names) &&
             (c.kind != ColumnKind::number || c.first_values.empty() || holds_whole_numbers(c));
    });
    if (named) roles_.label = Role{*named, RoleBasis::name};
  }

  // A walk's steps of +-1 may be named `step` too.
  [[nodiscard]] static bool counts_steps(const Column& c) {
    const std::vector<double>& values = c.first_values;
    return is_named(c, step_names) && holds_whole_numbers(c) &&
           std::ranges::none_of(values, [](double value) { return value < 0; }) &&
           (steady_step(c) || std::ranges::is_sorted(values) ||
            std::ranges::count(values, values[0]) < std::ssize(values) / 4);
  }

  void find_clock() {
    auto time = find_time_column(table_);
    if (time && !is_free(*time)) time.reset();
    const auto frames = first_free([](const Column& c) {
      return (is_named(c, frame_names) && c.kind == ColumnKind::number &&
              (c.first_values.empty() || holds_whole_numbers(c))) ||
             counts_steps(c);
    });
    if (frames && frames != time && (!time || request_.dt || roles_.label)) {
      roles_.clock = Role{*frames, RoleBasis::name};
      roles_.clock_counts = true;
      if (!request_.dt) roles_.time = time;
    } else if (time) {
      roles_.clock = Role{*time, RoleBasis::name};
    } else if (const auto counter = first_free([&](const Column& c) {
                 return (&c == table_.columns.data() || is_named(c, counter_hints)) && !c.by_name_only &&
                        holds_whole_numbers(c) && steady_step(c);
               })) {
      // The row numbers of a table of tracks say nothing of their frames.
      if (!roles_.label) roles_.clock = Role{*counter, RoleBasis::guess};
      roles_.clock_counts = !roles_.label;
    }
  }

  void find_values() {
    for (const std::string_view names :
         {"x,positionx,posx,xpos,xu", "y,positiony,posy,ypos,yu", "z,positionz,posz,zpos,zu"}) {
      const auto found =
          first_free([&](const Column& c) { return c.kind == ColumnKind::number && is_named(c, names); });
      if (found && roles_.label) roles_.values.push_back(*found);
    }
    if (!roles_.values.empty()) return;
    std::vector<std::size_t> taken;
    for (std::size_t i = 0; i < table_.columns.size(); ++i) {
      const bool counts =
          is_named(column(i), fmt::format("{},{},{}", counter_hints, frame_names, step_names)) &&
          steady_step(column(i));
      if (!is_free(i) || (counts && table_.columns.size() > 1)) taken.push_back(i);
    }
    roles_.values = only_value_columns(table_, 1, taken);
  }

  void check_values() const {
    for (const std::size_t i : roles_.values) {
      check_holds_numbers(table_, i, request_.columns ? "columns" : "column");
      if (request_.as_path || !is_called_msd(column(i), table_.title)) continue;
      throw InputError(
          Message("{}: column {} is named or titled as a mean squared displacement (MSD), which is no path. "
                  "monorun needs the positions against time, from which that curve was made. If this column "
                  "does hold such a path, add <as-path>.",
                  table_.name, describe_column(table_, i)));
    }
  }

  // Any column of words or of a few whole numbers may tell tracks apart.
  void guess_label() {
    const Column* clock = roles_.clock ? &column(roles_.clock->column) : nullptr;
    const bool clock_repeats = clock != nullptr && !clock->first_values.empty() && !steady_step(*clock);
    double best = 0;
    std::optional<Role> chosen;
    for (std::size_t i = 0; i < table_.columns.size(); ++i) {
      const Column& c = column(i);
      const bool is_hint = is_named(c, track_hints);
      if (!is_free(i) || (c.by_name_only && !is_hint) || c.first_values.empty() ||
          !(c.kind == ColumnKind::text || holds_whole_numbers(c)))
        continue;
      std::set<double> different;
      std::ranges::copy_if(c.first_values, std::inserter(different, different.end()),
                           [](double value) { return !std::isnan(value); });
      if (different.size() * 4 > c.first_values.size() * 3 && !(is_hint && clock_repeats)) continue;
      const double shown = contrast(c, column(roles_.values[0]));
      // The first rows may all be of one track, or all of different ones.
      const double score = (std::isnan(shown) ? 2 : std::min(shown, 1e6)) * (is_hint ? 2 : 1);
      if (score <= best || (score < 1.5 && !clock_repeats)) continue;
      best = score;
      chosen = Role{i, is_hint ? RoleBasis::hint : RoleBasis::guess};
    }
    roles_.label = chosen;
  }

  void check_spacing() const {
    const bool clock_tells = roles_.clock && column(roles_.clock->column).kind != ColumnKind::text &&
                             (!roles_.clock_counts || roles_.clock->basis == RoleBasis::asked);
    if (request_.dt || clock_tells || roles_.time || table_.spacing) return;
    throw InputError(
        Message("{}: the spacing of the samples is not known. Give it with <dt>, or name a column of times "
                "with <time-column>. {}",
                table_.name, list_columns(table_)));
  }

  const Table& table_;
  const Request& request_;
  Roles roles_;
};

}  // namespace

Roles assign_roles(const Table& table, const Request& request) { return RoleFinder(table, request).run(); }

std::optional<std::size_t> find_fiber_column(const Table& table, const Request& request) {
  if (is_none(request.track_column)) return std::nullopt;
  if (request.track_column) return find_column(table, *request.track_column, "track-column");
  for (const std::string_view names : {fiber_names, track_names, track_hints}) {
    for (std::size_t i = 0; i < table.columns.size() && table.columns.size() > 2; ++i) {
      const Column& column = table.columns[i];
      // An `id` may as well count the points.
      const std::set<double> distinct(column.first_values.begin(), column.first_values.end());
      const bool repeats = column.first_values.empty() ? names != track_hints
                                                       : 3 * distinct.size() <= column.first_values.size();
      if (is_named(column, names) && repeats) return i;
    }
  }
  return std::nullopt;
}

}  // namespace monorun
