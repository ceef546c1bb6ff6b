#include "hdf5_input/cf_tracks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "hdf5_input/track_layout.hpp"
#include "input/arrays/archive.hpp"
#include "input/bytes/encoding.hpp"
#include "input/table/units.hpp"

namespace monorun {
namespace {

using VariableList = std::vector<const Hdf5Variable*>;

// Past the last axis if the variable lacks that dimension.
std::size_t axis_along(const Hdf5Variable& variable, const std::string& dimension) {
  return static_cast<std::size_t>(std::ranges::find(variable.dimensions, dimension) -
                                  variable.dimensions.begin());
}

bool may_be_clock(const Hdf5Variable& variable) {
  return variable.is_time || clock_named(variable.path).kind != FrameClock::Kind::other;
}

// A variable, or one coordinate of a variable of vectors.
struct TrackColumn {
  std::shared_ptr<const hdf5::Dataset> dataset;
  hdf5::Box box;
  std::size_t track_axis = 0, sample_axis = 0;
};

class CfTracks : public Table {
 public:
  CfTracks(const Hdf5Variables& variables, const CfLayout& layout, const VariableList& chosen)
      : file_(variables.file), layout_(layout) {
    name = file_->name;
    format = "CF trajectories";
    spacing = file_->spacing_of(chosen[0]->path);
    samples_ = chosen[0]->shape[axis_along(*chosen[0], layout.samples)];
    if (!layout.is_ragged()) blocks_ = chosen[0]->shape[axis_along(*chosen[0], layout.tracks)];
    check_row_count(name, static_cast<double>(blocks_) * static_cast<double>(samples_));
    stated_rows = blocks_ * samples_;
    if (stated_rows == 0) throw InputError(fmt::format("{} holds no samples. Check the file.", name));
    find_tracks(variables);
    for (const Hdf5Variable* variable : chosen) add(*variable, false);
    const Hdf5Variable* ids = variables.ids_along(layout.tracks);
    columns.push_back(
        {to_utf8(ids == nullptr ? layout.tracks : ids->path), {"trajectory"}, "", ColumnKind::text, {}, {}});
    sources_.emplace_back();
    name_tracks(ids == nullptr ? std::vector<std::string>() : variables.labels_in(*ids));
    for (const Hdf5Variable& other : variables.all) {
      const bool is_beside =
          other.is_series_along(layout.samples) || cf_layout_of(variables, other) == layout;
      if (is_beside && other.holds_numbers && std::ranges::count(chosen, &other) == 0 &&
          columns.size() < 1000)
        add(other, true);
    }
    layout_.counts = layout_.indices = nullptr;  // which point into the variables
  }

  Rows read(const Selection& selection) override {
    Rows rows;
    for (const std::size_t column : selection.values) {
      if (sources_[column].dataset) file_->check_written(*sources_[column].dataset, columns[column].name);
      std::vector<double>& values = rows.values.emplace_back().edit();
      for_each_value(column, stated_rows,
                     [&](long double value) { values.push_back(static_cast<double>(value)); });
    }
    if (selection.time) {
      StampOrigin origin(variable_of(*selection.time).seconds);
      for_each_value(*selection.time, stated_rows, [&](long double value) { origin.append(value, rows); });
    }
    const std::vector<bool> is_kept = drop_padding(rows);
    if (!selection.label) return rows;
    std::size_t row = 0;
    if (sources_[*selection.label].dataset) {
      for_each_value(*selection.label, stated_rows, [&](long double value) {
        if (is_kept[row++]) rows.labels.append(value);
      });
    }
    for (; row < stated_rows; ++row) {
      if (is_kept[row])
        rows.labels.append(track_of(row) == Labels::none ? "" : std::string_view(names_[track_of(row)]));
    }
    return rows;
  }

 private:
  [[noreturn]] void refuse(const Hdf5Variable& variable, std::string_view fault) const {
    throw InputError(fmt::format("{}: {} {}. Write the file again.", name, in_quotes(variable.path), fault));
  }

  [[nodiscard]] std::uint32_t track_of(std::size_t row) const {
    return track_of_row_.empty() ? static_cast<std::uint32_t>(row / samples_) : track_of_row_[row];
  }

  void find_tracks(const Hdf5Variables& variables) {
    std::size_t tracks = blocks_;
    if (const Hdf5Variable* guide = layout_.counts != nullptr ? layout_.counts : layout_.indices) {
      const hdf5::Shape extent =
          file_->dataset(guide == layout_.counts ? guide->path : layout_.tracks)->shape();
      tracks = extent.empty() ? 0 : extent[0];
      check_row_count(name, static_cast<double>(guide->shape[0]));
      const auto dataset = variables.file->dataset(guide->path);
      const hdf5::Member member = dataset->members()[0];
      std::vector<double> numbers;
      visit_values(*dataset, dataset->whole(), member, 0, CfVariable(*dataset, member, file_->is_netcdf),
                   [&](long double number) { numbers.push_back(static_cast<double>(number)); });
      if (guide == layout_.counts) take_counts(numbers);
      // An unlimited dimension with no variable of its own states no length.
      if (guide == layout_.indices) tracks = take_indices(numbers, tracks);
      track_of_row_.resize(stated_rows, Labels::none);  // room that is reserved for later samples
    }
    check_trajectory_size(name, static_cast<double>(tracks), 1, 1);
    for (std::size_t i = 0; i < tracks; ++i) names_.push_back(std::to_string(i));
  }

  void take_counts(const std::vector<double>& counts) {
    for (std::uint32_t track = 0; const double count : counts) {
      if (count < 0 || count > static_cast<double>(stated_rows - track_of_row_.size()))
        refuse(*layout_.counts, fmt::format("does not count the {} samples that there are", stated_rows));
      if (count > 0) track_of_row_.insert(track_of_row_.end(), static_cast<std::size_t>(count), track);
      ++track;
    }
  }

  // Returns the number of tracks.
  std::size_t take_indices(const std::vector<double>& indices, std::size_t tracks) {
    for (const double index : indices) {
      if (index < 0 || index > most_rows)
        refuse(*layout_.indices, fmt::format("holds {}, which is no index of a track", index));
      track_of_row_.push_back(std::isnan(index) ? Labels::none : static_cast<std::uint32_t>(index));
      if (!std::isnan(index)) tracks = std::max<std::size_t>(tracks, track_of_row_.back() + 1);
    }
    return tracks;
  }

  // Ids that repeat or are missing would join tracks, or lose them.
  void name_tracks(std::vector<std::string> ids) {
    if (ids.empty()) return;
    Labels distinct;
    for (const std::string& id : ids) distinct.append(id);
    distinct.finish();
    if (distinct.names.size() == names_.size() && ids.size() == names_.size()) {
      names_ = std::move(ids);
      return;
    }
    warn(findings, "ids_not_used",
         "{} does not give each track an id of its own, so the tracks are numbered from 0.",
         in_quotes(columns.back().name));
  }

  void add(const Hdf5Variable& variable, bool by_name_only) {
    const auto dataset = file_->dataset(variable.path);
    const std::size_t rank = variable.shape.size();
    TrackColumn source{dataset, dataset->whole(),
                       layout_.is_ragged() ? rank : axis_along(variable, layout_.tracks),
                       axis_along(variable, layout_.samples)};
    if (variable.shape[source.sample_axis] > samples_ ||
        (source.track_axis < rank && variable.shape[source.track_axis] > blocks_)) {
      if (by_name_only && !may_be_clock(variable)) return;
      refuse(variable, "is longer than the other variables of its tracks");
    }
    std::size_t across = 0;
    while (across == source.track_axis || across == source.sample_axis) ++across;
    const std::string path = to_utf8(variable.path);
    for (std::size_t part = 0; part < (across < rank ? variable.shape[across] : 1); ++part) {
      Column& column = columns.emplace_back();
      column.name = across < rank ? fmt::format("{}[{}]", path, part + 1) : path;
      if (across < rank) std::tie(source.box.start[across], source.box.count[across]) = std::pair(part, 1);
      if (across < rank && !by_name_only) column.aliases.emplace_back(1, "xyz"[part]);
      if (across >= rank && path.find('/') != std::string::npos)
        column.aliases.push_back(path.substr(path.rfind('/') + 1));
      column.is_time = variable.is_time;
      column.by_name_only = by_name_only;
      sources_.push_back(source);
      describe_last_column(path);
    }
  }

  void describe_last_column(const std::string& path) {
    Column& column = columns.back();
    const CfVariable described = variable_of(columns.size() - 1);
    column.unit = described.unit.empty() ? unit_in(path) : described.unit;
    if (columns.size() > most_columns_with_roles) return;
    for_each_value(columns.size() - 1, std::min(first_rows, stated_rows),
                   [&](long double value) { column.first_values.push_back(static_cast<double>(value)); });
  }

  [[nodiscard]] CfVariable variable_of(std::size_t column) const {
    const auto& dataset = sources_[column].dataset;
    if (!dataset)
      throw InputError(fmt::format("{}: {} holds the ids of the tracks. Choose another column.", name,
                                   in_quotes(columns[column].name)));
    return {*dataset, dataset->members().at(0), file_->is_netcdf};
  }

  // The first rows, track by track. Along an unlimited dimension a variable may end early, and is then
  // missing.
  template <class Visit>
  void for_each_value(std::size_t column, std::size_t rows, Visit visit) const try {
    const CfVariable variable = variable_of(column);
    const TrackColumn& source = sources_[column];
    const bool has_tracks = source.track_axis < source.box.count.size();
    const std::size_t length = std::min<std::size_t>(rows, source.box.count[source.sample_axis]);
    const std::size_t stored_tracks = has_tracks ? source.box.count[source.track_axis] : blocks_;
    const std::size_t tracks = divide_up(rows, samples_);
    const std::size_t at_once = has_tracks ? (1U << 22U) / samples_ + 1 : tracks;
    const bool is_by_sample = has_tracks && source.sample_axis < source.track_axis;
    const std::size_t track_stride = is_by_sample ? 1 : (has_tracks ? length : 0);
    std::vector<long double> block;
    for (std::size_t first = 0; first < tracks; first += at_once) {
      const std::size_t end = std::min(first + at_once, tracks);
      const std::size_t count = std::min(end, std::max(first, stored_tracks)) - first;
      hdf5::Box box = source.box;
      box.count[source.sample_axis] = length;
      if (has_tracks)
        std::tie(box.start[source.track_axis], box.count[source.track_axis]) = std::pair(first, count);
      block.clear();
      if (count * length > 0)
        visit_values(*source.dataset, box, source.dataset->members()[0], 0, variable,
                     [&](long double value) { block.push_back(value); });
      const std::size_t sample_stride = is_by_sample ? count : 1;
      for (std::size_t i = 0; first + i < end; ++i) {
        for (std::size_t n = 0; n < std::min(samples_, rows - (first + i) * samples_); ++n)
          visit(i < count && n < length ? block[i * track_stride + n * sample_stride] : missing);
      }
    }
  } catch (const hdf5::Error& error) {
    file_->refuse_damaged(error);
  }

  // Short tracks are filled up to the length of the longest. Returns which rows are left.
  [[nodiscard]] std::vector<bool> drop_padding(Rows& rows) const {
    std::vector<bool> is_kept(stated_rows);
    std::size_t kept = 0;
    for (std::size_t row = 0; row < stated_rows; ++row) {
      const bool has_place =
          track_of(row) != Labels::none && (rows.times.empty() || !std::isnan(rows.times[row]));
      is_kept[row] = has_place || std::ranges::any_of(rows.values, [&](const SeriesValues& x) {
                       return !std::isnan(x[row]);
                     });
      if (!is_kept[row]) continue;
      for (SeriesValues& x : rows.values) x.edit()[kept] = x[row];
      if (!rows.times.empty()) rows.times[kept] = rows.times[row];
      ++kept;
    }
    if (kept == 0) throw InputError(fmt::format("{} holds only fill values. Check the file.", name));
    for (SeriesValues& x : rows.values) x.edit().resize(kept);
    if (!rows.times.empty()) rows.times.resize(kept);
    return is_kept;
  }

  std::shared_ptr<const Hdf5File> file_;
  CfLayout layout_;
  std::size_t blocks_ = 1, samples_ = 0;     // a ragged array is one block of samples
  std::vector<TrackColumn> sources_;         // that of the ids has no dataset
  std::vector<std::uint32_t> track_of_row_;  // of a ragged array
  std::vector<std::string> names_;
};

// All values of tracks, if the file has no larger array that could be meant.
VariableList plainly_meant(const Hdf5Variables& variables) {
  VariableList meant;
  for (const Hdf5Variable& variable : variables.all) {
    const auto layout = cf_layout_of(variables, variable);
    if (!layout && variable.shape.size() > 2 && variable.holds_numbers) return {};
    if (layout && !may_be_clock(variable) && &variable != layout->indices && !variable.is_scale)
      meant.push_back(&variable);
  }
  return meant;
}

}  // namespace

std::unique_ptr<Table> open_cf_tracks(const Hdf5Variables& variables, const SourceOptions& options) {
  VariableList chosen = options.dataset ? VariableList() : plainly_meant(variables);
  for (const std::string& path :
       options.dataset ? split_requests(*options.dataset) : std::vector<std::string>())
    chosen.push_back(variables.find(trim(path)));
  if (chosen.empty() || std::ranges::count(chosen, nullptr) > 0) return nullptr;
  // Beside an array by track and time, its time may be named too.
  const auto widest = std::ranges::max_element(
      chosen, {}, [](const Hdf5Variable* variable) { return variable->shape.size(); });
  std::rotate(chosen.begin(), widest, widest + 1);
  const auto layout = cf_layout_of(variables, *chosen[0]);
  if (!layout) return nullptr;
  const auto belongs = [&](const Hdf5Variable* variable) {
    return cf_layout_of(variables, *variable) == layout ||
           (variable->holds_numbers && variable->is_series_along(layout->samples));
  };
  // One array whose tracks share their times is a table too, with a column for each.
  const bool is_by_number =
      options.columns && options.columns->find_first_not_of("0123456789, ") == std::string::npos;
  const bool picks_track = is_by_number && chosen.size() == 1 && !layout->is_ragged() &&
                           variables.time_over(layout->tracks, layout->samples) == nullptr;
  if (picks_track || !std::ranges::all_of(chosen, belongs)) return nullptr;
  return std::make_unique<CfTracks>(variables, *layout, chosen);
}

}  // namespace monorun
