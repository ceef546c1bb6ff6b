#include "hdf5_input/hdf5_source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "base/wording.hpp"
#include "hdf5/attributes.hpp"
#include "hdf5/file.hpp"
#include "hdf5/links.hpp"
#include "hdf5_input/cf_tracks.hpp"
#include "hdf5_input/h5md.hpp"
#include "hdf5_input/hdf5_cube.hpp"
#include "hdf5_input/pandas.hpp"
#include "input/arrays/archive.hpp"
#include "input/bytes/encoding.hpp"
#include "input/formats.hpp"
#include "input/grid/spacing.hpp"

namespace monorun {
namespace {

using File = std::shared_ptr<const Hdf5File>;

void fix_indices(std::string_view text, hdf5::Box& box) {
  std::size_t axis = 0;
  for (const std::string_view part : split(text, ',')) {
    const double index = to_number(part).value_or(-1);
    if (axis == box.count.size() ||
        (part != ":" &&
         !(index >= 0 && index < static_cast<double>(box.count[axis]) && index == std::floor(index))))
      throw InputError(
          fmt::format("the index {} is outside the dataset; indices count from 0", in_quotes(part)));
    if (part != ":") std::tie(box.start[axis], box.count[axis]) = std::pair(static_cast<hsize_t>(index), 1);
    ++axis;
  }
}

// The one that netCDF names as the time, or else the longest.
std::size_t time_axis(const std::vector<AxisRole>& roles, const hdf5::Shape& count) {
  const auto named = static_cast<std::size_t>(std::ranges::find(roles, AxisRole::time) - roles.begin());
  return named < count.size() && count[named] > 1
             ? named
             : static_cast<std::size_t>(std::ranges::max_element(count) - count.begin());
}

Source open_array(const Hdf5Variables& variables, const Hdf5Variable& variable, std::string_view indices,
                  const SourceOptions& options) {
  const File& file = variables.file;
  const std::string& path = variable.path;
  if (indices.empty() && !file->is_study()) {
    if (auto cube = open_hdf5_cube(variables, variable, options)) return {nullptr, std::move(cube)};
  }
  const auto dataset = file->dataset(path);
  Hdf5Column line{indices.empty() ? path : fmt::format("{}[{}]", path, indices), dataset, dataset->whole(), 0,
                  dataset->members().at(0)};
  hdf5::Shape& count = line.box.count;
  if (!indices.empty()) fix_indices(indices, line.box);
  if (std::ranges::count_if(count, [](hsize_t extent) { return extent > 1; }) > 2) {
    throw InputError(
        Message("{} has too many dimensions. Pick a series, as in <dataset> {}, or store (frame, particle, "
                "coordinate)",
                in_quotes(path), shell_word(fmt::format("{}[0,0]", path))));
  }
  line.axis = count.size() == 1 ? 0 : time_axis(variables.roles_of(variable), count);
  const bool is_stored_path = count.size() == 3 && count[0] == 1 && line.axis == 2 && file->is_study();
  if (const auto samples =
          is_stored_path ? file->setting_at("path.samples", line.box.start[0]) : std::nullopt)
    count[2] = std::min(count[2], static_cast<hsize_t>(*samples) + 1);
  std::size_t across = 0;
  while (across < count.size() && (across == line.axis || count[across] == 1)) ++across;
  const hsize_t width = across < count.size() ? std::exchange(count[across], 1) : 1;
  if (width > longest_line / 2) throw InputError(fmt::format("{} has too many columns", in_quotes(path)));
  if (width > 1) line.name.clear();
  std::vector<Hdf5Column> columns(width, line);
  for (hsize_t i = 0; width > 1 && i < width; ++i) columns[i].box.start[across] = i;
  // One of many tracks may have times of its own.
  const Hdf5Variable* time =
      count.size() == 2 ? variables.time_over(variable.dimensions[0], variable.dimensions[1]) : nullptr;
  if (width == 1 && time != nullptr && time != &variable && time->dimensions == variable.dimensions &&
      time->shape == variable.shape) {
    const auto stamps = file->dataset(time->path);
    columns.push_back({time->path, stamps, line.box, line.axis, stamps->members().at(0)});
  }
  Source source{make_hdf5_table(file, std::move(columns))};
  if (const auto dt = is_stored_path ? file->setting_at("path.dt", line.box.start[0]) : std::nullopt)
    source.table->spacing = StatedSpacing{*dt, "", "dt"};
  return source;
}

// The group of pandas that a dataset belongs to. Empty if there is none.
std::string pandas_group_of(const Hdf5File& file, std::string path) {
  for (std::size_t slash = 0; (slash = path.rfind('/')) != std::string::npos;) {
    path.resize(slash);
    const auto group = hdf5::open_object(file.handle, path);
    if (group && !text_attribute(*group, "pandas_type").empty()) return path;
  }
  return "";
}

void heed_stamps_in_attributes(const Hdf5File& file, const std::string& path, const Source& source) {
  const std::size_t rows = source.table ? source.table->stated_rows : source.trajectory->stated_frames;
  for (const std::string& owner : {"/" + path, "/" + path.substr(0, path.rfind('/') + 1)}) {
    const auto object = hdf5::open_object(file.handle, owner);
    for (const std::string& key : object ? hdf5::list_attributes(*object) : std::vector<std::string>()) {
      const FrameClock::Kind kind = clock_named(key).kind;
      if (kind == FrameClock::Kind::other) continue;
      const std::vector<double> stamps = hdf5::read_numbers(*object, key);
      if (stamps.size() != rows || rows < 3) continue;
      const auto step = even_spacing(stamps);
      if (!step) {
        doubt(source.described().findings, "stamps_not_used",
              "The attribute {} holds uneven time stamps, and is not used. Move it to a dataset beside the "
              "values.",
              in_quotes(to_utf8(key)));
      } else if (kind == FrameClock::Kind::time && !source.described().spacing) {
        source.described().spacing = StatedSpacing{*step, "", to_utf8(key)};
      }
    }
  }
}

class Contents {
 public:
  Contents(const Hdf5Variables& variables, const SourceOptions& options)
      : variables_(variables), file_(variables.file), options_(options) {}

  Archive list(const hdf5::Listing& listing) {
    Archive archive{file_->name, "HDF5"};
    archive.broken_links = listing.broken;
    const std::set<std::string_view> linked(listing.linked.begin(), listing.linked.end());
    for (const Hdf5Variable& variable : variables_.all)
      add(variable, linked.contains(variable.path), archive);
    // The particles are what is meant in H5MD, unless another of its datasets is asked for.
    if (!groups_.empty() && !options_.dataset)
      std::erase_if(archive.arrays, [&](const NamedArray& array) { return !groups_.contains(array.path); });
    for (NamedArray& array : archive.arrays) array.path = to_utf8(array.path);
    return archive;
  }

 private:
  template <class Open>
  [[nodiscard]] auto with_spacing(const std::string& path, Open open) const {
    return [file = file_, path, open](std::string_view indices) {
      Source source = open(indices);
      if (!source.described().spacing) source.described().spacing = file->spacing_of(path);
      heed_stamps_in_attributes(*file, path, source);
      return source;
    };
  }

  void add(const Hdf5Variable& variable, bool is_link, Archive& archive) {
    const std::string& path = variable.path;
    const auto dataset = file_->dataset(path);
    const std::vector<double> shape(variable.shape.begin(), variable.shape.end());
    const bool holds_numbers = variable.holds_numbers;
    if (shape.empty()) {
      double value = 0;
      if (holds_numbers) dataset->read({}, &value);
      if (holds_numbers)
        archive.settings.push_back(fmt::format("{}: {}", to_utf8(path.substr(path.rfind('/') + 1)), value));
      return;
    }
    const std::string table = pandas_group_of(*file_, path);
    if (!table.empty()) add_pandas(table, path, shape, archive);
    if (const std::string group = h5md_group_of(path, options_); !group.empty() && holds_numbers &&
                                                                 shape.size() == 3 && shape[2] <= 3 &&
                                                                 groups_.insert(group).second) {
      archive.arrays.push_back({group, shape, false,
                                [file = file_, group, &options = options_](std::string_view indices) {
                                  refuse_indices(indices);
                                  return Source{nullptr, open_h5md(file, group, options)};
                                },
                                is_link});
    }
    // A table's own datasets can still be asked for, and are no columns of another.
    if (!table.empty() && options_.dataset.value_or("").find(path) == std::string::npos) return;
    if (holds_numbers) {
      const auto open = [&variables = variables_, &variable, &options = options_](std::string_view indices) {
        return open_array(variables, variable, indices, options);
      };
      archive.arrays.push_back({path, shape, false, with_spacing(path, open), is_link, variable.is_scale,
                                false, variable.is_time, shape.size() == 1 ? variable.dimensions[0] : ""});
    } else if (variable.holds_texts) {
      const auto open = [file = file_, path](std::string_view) {
        const auto texts = file->dataset(path);
        return Source{make_hdf5_table(file, {{path, texts, texts->whole(), 0, texts->members().at(0)}})};
      };
      archive.arrays.push_back(
          {path, {shape[0]}, false, open, is_link, variable.is_scale, true, false, variable.dimensions[0]});
    } else if (!dataset->members()[0].name.empty() && shape.size() == 1) {
      const auto open = [file = file_, path](std::string_view indices) {
        refuse_indices(indices);
        return Source{make_hdf5_table(file, columns_of_records(file->dataset(path)))};
      };
      archive.arrays.push_back({path, shape, true, with_spacing(path, open), is_link});
    }
  }

  void add_pandas(const std::string& group, const std::string& path, const std::vector<double>& shape,
                  Archive& archive) const {
    const std::string_view part = std::string_view(path).substr(group.size() + 1);
    if (part != "table" && part != "values" && part != "block0_values") return;
    const auto open = [file = file_, group](std::string_view indices) {
      refuse_indices(indices);
      return Source{make_hdf5_table(file, pandas_columns(*file, group))};
    };
    archive.arrays.push_back({group, {shape[0]}, true, open});
  }

  const Hdf5Variables& variables_;
  File file_;
  const SourceOptions& options_;
  std::set<std::string> groups_;  // of H5MD
};

}  // namespace

Source open_hdf5(const std::string& path, const SourceOptions& options, const PathCheck& check_path) try {
  auto file = std::make_shared<Hdf5File>(Hdf5File{path, hdf5::open_file(path, hdf5::Access::read)});
  file->is_netcdf = hdf5::read_attribute(file->handle, "_NCProperties") ||
                    hdf5::read_attribute(file->handle, "Conventions");
  file->check_path = check_path;
  const hdf5::Listing listing = hdf5::list_datasets(file->handle);
  const Hdf5Variables variables(file, listing);
  Source source{open_cf_tracks(variables, options)};
  if (!source.table) source = open_archive(Contents(variables, options).list(listing), options);
  return needing_no_decimal(std::move(source), options);
} catch (const hdf5::Error& error) {
  if (error.fault() == hdf5::Fault::system) throw;
  throw InputError(
      fmt::format("{} is a truncated or damaged HDF5 file ({}). Copy it again.", path, error.what()));
}

}  // namespace monorun
