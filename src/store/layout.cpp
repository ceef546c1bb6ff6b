#include "store/layout.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "hdf5/links.hpp"
#include "store/checksum.hpp"
#include "store/history.hpp"

namespace monorun {
namespace {

constexpr const char* room_name = "until.room";

std::string checksum_of(std::span<const double> values) {
  Checksum checksum;
  checksum.add(values);
  return fmt::format("{:016x}", checksum.value());
}

void add_by_point(DescribedFile& file, const ByPoint& record) {
  const hdf5::Dataset dataset =
      file.add(record.named.name, hdf5::type_of<double>(), {"point"}, record.named.description);
  dataset.write(dataset.whole(), record.values.data());
}

void add_axis(DescribedFile& file, const Axis& axis, std::vector<double> values) {
  if (!axis.is_text()) return add_by_point(file, {{axis.name, axis.description}, std::move(values)});
  std::vector<const char*> texts(values.size());
  std::ranges::transform(values, texts.begin(), [&](double code) { return axis.texts.at(code).c_str(); });
  file.add_texts(axis.name, texts, "point", axis.description);
}

void add_label(DescribedFile& file, const Label& label) {
  std::vector<const char*> texts(label.of_point.size());
  for (std::size_t point = 0; point < texts.size(); ++point) texts[point] = label.at(point).c_str();
  file.add_texts(dataset_of_label(label.named.name), texts, "point", label.named.description);
}

// An axis that the file lacks was a fixed setting then, and one of numbers may since have got a text.
std::vector<double> read_axis(const hdf5::Handle& file, const Axis& axis,
                              const std::vector<std::string>& names, const Points& stored) {
  const auto found = std::ranges::find(names, axis.name);
  if (found == names.end()) {
    const auto fixed = hdf5::read_attribute(file, axis.key.substr(axis.key.find('.') + 1));
    const std::string text = fixed ? hdf5::to_text(*fixed) : axis.if_absent;
    if (text.empty()) throw hdf5::Error("it lacks " + axis.name);
    return std::vector(stored.size(), axis.is_text() ? code_of(text) : to_number(text).value_or(missing));
  }
  std::vector<double> values = stored.column(static_cast<std::size_t>(found - names.begin()));
  if (axis.is_text() && !hdf5::Dataset::open(file, axis.name).holds_texts()) {
    for (double& value : values) value = code_of(fmt::format("{}", value));
  }
  return values;
}

// How a dataset with so many bytes for each path is stored: in chunks where that saves space.
struct Chunking {
  Chunking(const Layout& layout, std::size_t bytes_a_path)
      : bytes(static_cast<double>(layout.paths() * bytes_a_path)) {
    if (layout.room.empty()) return;
    // A chunk has an entry in an index, and is a write of its own, which is worth some more bytes.
    constexpr double index_entry = 100;
    constexpr double a_write = 400;
    double least_cost = bytes;
    for (std::size_t length = 1;
         length < layout.replicates && (length == 1 || length * bytes_a_path <= 1U << 16U); length *= 2) {
      double chunks = 0;
      for (const std::uint32_t room : layout.room) chunks += static_cast<double>(divide_up(room, length));
      const double size = 4096 + chunks * (static_cast<double>(length * bytes_a_path) + index_entry);
      if (size + chunks * a_write < least_cost)
        std::tie(replicates, bytes, least_cost) = std::tuple(length, size, size + chunks * a_write);
    }
  }

  std::size_t replicates = 0;  // in a chunk; 0 without chunks
  double bytes;
};

}  // namespace

void check_version(const hdf5::Handle& file, const std::filesystem::path& path) {
  const auto version = hdf5::read_attribute(file, "format_version");
  if (!version || !std::holds_alternative<std::int64_t>(*version))
    throw hdf5::Error("it has no format_version");
  if (std::get<std::int64_t>(*version) > newest_format) {
    throw InputError(
        fmt::format("{} has format version {}, and this monorun reads up to version {}. Use a newer monorun.",
                    path.string(), hdf5::to_text(*version), newest_format));
  }
  if (hdf5::read_attribute(file, "kind") != hdf5::Attribute("study")) throw hdf5::Error("it holds no study");
}

std::size_t Layout::paths_with_room() const {
  return room.empty() ? paths() : std::accumulate(room.begin(), room.end(), std::size_t{0});
}

void Layout::make_room(std::span<const std::uint32_t> wanted) {
  if (room.empty()) room.assign(points.size(), static_cast<std::uint32_t>(replicates));
  std::ranges::transform(room, wanted, room.begin(), std::ranges::max);
  replicates = std::ranges::max(room);
}

double Layout::file_bytes() const {
  const auto count = [](std::size_t n) { return static_cast<double>(n); };
  const double stored =
      stored_replicates == 0
          ? 0
          : count(values_a_channel()) *
                (8 * count(schema->channels.size() * points.size() * stored_replicates) + 4);
  std::map<std::string_view, std::size_t> dimensions;
  for (const Field& field : schema->fields) {
    for (const Dimension& own : field.dimensions) dimensions[own.name] = own.size * (own.coordinate ? 8 : 4);
  }
  double coordinates = 0;
  for (const auto& [name, bytes] : dimensions) coordinates += count(bytes);
  double a_point = 32 + 8 * count(points.columns());
  for (const Axis& axis : schema->axes) {
    for (const auto& [code, text] : axis.texts) a_point += count(text.size() + 40) / count(axis.texts.size());
  }
  double results = Chunking(*this, 32).bytes;
  for (const Field& field : schema->fields) results += Chunking(*this, 8 * field.extent()).bytes;
  return stored + coordinates + results + a_point * count(points.size()) +
         1000 * count(schema->channels.size()) + 1e5 + history_room;
}

std::size_t Layout::rows_at_once() const {
  return std::clamp<std::size_t>((1U << 21U) / values_per_row(schema->fields), 1, 1024);
}

void create_study_file(const std::filesystem::path& path, const Layout& layout, Description description) {
  const Schema& schema = *layout.schema;
  Attributes& attributes = description.attributes;
  attributes["parameters_checksum"] = checksum_of(layout.points.values());
  attributes["stored_replicates"] = static_cast<std::int64_t>(layout.stored_replicates);
  attributes["samples"] = static_cast<std::int64_t>(schema.samples);
  attributes["description"] = "A monorun parameter study. Only entries with done = 1 are results.";
  DescribedFile file(path, "study", description.format_version, attributes);
  write_history(file.handle(), description.history);
  file.add_dimension({"point", "Place in the grid", layout.points.size()});
  file.add_dimension({"replicate", "Number of an independent path at a point", layout.replicates});
  for (const Field& field : schema.fields) {
    for (const Dimension& own : field.dimensions) file.add_dimension(own);
  }
  for (std::size_t i = 0; i < schema.axes.size(); ++i)
    add_axis(file, schema.axes[i], layout.points.column(i));
  for (const Label& label : description.labels) add_label(file, label);
  for (const ByPoint& record : description.records) add_by_point(file, record);
  if (!layout.room.empty())
    add_by_point(file, {{room_name, "Replicates that the file has space for"},
                        {layout.room.begin(), layout.room.end()}});

  // xarray takes the listed datasets as coordinates.
  const std::string coordinates = fmt::format("{}", fmt::join(names_in(schema.axes), " "));
  const auto name_coordinates = [&](const hdf5::Dataset& dataset) {
    if (!coordinates.empty()) hdf5::write_attribute(dataset.handle(), "coordinates", coordinates);
  };
  const Dimensions by_path{"point", "replicate"};
  const Ragged ragged{layout.room, [&](std::size_t bytes) { return Chunking(layout, bytes).replicates; }};
  const Ragged* rows = layout.is_ragged() ? &ragged : nullptr;
  name_coordinates(file.add("done", hdf5::type_of<std::uint8_t>(), by_path,
                            "1 once all of a path's data are on disk, else 0", rows));
  name_coordinates(file.add("checksum", hdf5::type_of<std::uint64_t>(), by_path,
                            "Checksum of a path's samples and results", rows));
  for (const Field& field : schema.fields) name_coordinates(file.add(field, by_path, rows));
  if (layout.stored_replicates > 0) {
    file.add_dimension({"stored_replicate", "The replicates that keep their path", layout.stored_replicates});
    file.add_dimension({"sample", schema.sample_description, layout.values_a_channel()});
    for (const Named& channel : schema.channels) {
      name_coordinates(file.add(channel.name, hdf5::type_of<double>(),
                                {"point", "stored_replicate", "sample"},
                                fmt::format("{}. An unfinished path starts with NaN", channel.description)));
    }
  }
  for (const auto& [name, kind] : schema.unit_kinds) {
    if (const auto dataset = hdf5::open_object(file.handle(), name))
      hdf5::write_attribute(*dataset, "units", kept_unit(kind).name);
  }
  file.close();
}

Layout read_layout(const hdf5::Handle& file, const std::filesystem::path& path, const Schema& schema) {
  const auto stored_replicates = hdf5::read_attribute(file, "stored_replicates");
  if (!stored_replicates || !std::holds_alternative<std::int64_t>(*stored_replicates))
    throw hdf5::Error("it lacks the attribute stored_replicates");
  const hdf5::Shape shape = hdf5::Dataset::open(file, "done").shape();
  if (shape.size() != 2 || shape[1] == 0 ||
      static_cast<double>(shape[0]) * static_cast<double>(shape[1]) >
          std::max(most_paths, static_cast<double>(std::filesystem::file_size(path)))) {
    throw hdf5::Error("done has the wrong shape");
  }
  // The checksum has the parameters in the file's order, which a study file may since have changed.
  const std::vector<std::string> names = read_axis_names(file);
  const Points stored = read_columns(file, {names.begin(), names.end()}, shape[0]);
  if (hdf5::read_attribute(file, "parameters_checksum") != hdf5::Attribute(checksum_of(stored.values())))
    throw hdf5::Error("its parameter values have changed");
  Layout layout{&schema,
                {shape[0], schema.axes.size()},
                shape[1],
                static_cast<std::size_t>(std::get<std::int64_t>(*stored_replicates))};
  for (std::size_t i = 0; i < schema.axes.size(); ++i) {
    const std::vector<double> values = read_axis(file, schema.axes[i], names, stored);
    for (std::size_t point = 0; point < values.size(); ++point) layout.points[point][i] = values[point];
  }
  if (!hdf5::open_object(file, room_name)) return layout;
  for (const double room : read_by_point(file, room_name, shape[0])) {
    if (!(room >= 1 && room <= static_cast<double>(shape[1])))
      throw hdf5::Error(fmt::format("{} is out of range", room_name));
    layout.room.push_back(static_cast<std::uint32_t>(room));
  }
  return layout;
}

std::vector<std::string> read_axis_names(const hdf5::Handle& file) {
  const auto listed = hdf5::read_attribute(hdf5::Dataset::open(file, "done").handle(), "coordinates");
  if (!listed) return {};
  const std::string text = hdf5::to_text(*listed);
  const auto names = split(text, ' ');
  return {names.begin(), names.end()};
}

std::vector<double> read_by_point(const hdf5::Handle& file, std::string_view name, std::size_t points) {
  std::vector<double> values(points);
  const hdf5::Dataset dataset = hdf5::Dataset::open(file, std::string(name));
  if (const std::vector<std::string> texts = dataset.read_texts(); texts.size() == points) {
    std::ranges::transform(texts, values.begin(), code_of);
  } else {
    dataset.read({{0}, {points}}, values.data());
  }
  return values;
}

Points read_columns(const hdf5::Handle& file, const std::vector<std::string_view>& names, std::size_t count) {
  Points points(count, names.size());
  for (std::size_t column = 0; column < names.size(); ++column) {
    const std::vector<double> values = read_by_point(file, names[column], count);
    for (std::size_t i = 0; i < count; ++i) points[i][column] = values[i];
  }
  return points;
}

}  // namespace monorun
