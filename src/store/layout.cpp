#include "store/layout.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"
#include "store/checksum.hpp"

namespace monorun {
namespace {

constexpr std::array<std::string_view, 6> parameter_descriptions{
    "True diffusion constant of the angle", "Belt speed over production speed",
    "Scale separation of the smooth model", "True throwing range along the belt",
    "True throwing range across the belt",  "Stiffness of the smooth model; K = A / R"};

constexpr std::array<std::string_view, 3> component_descriptions{
    "Position along the belt, seen from the nozzle; on the belt it is xi1 - v dt sample",
    "Position across the belt", "Simulated angle of the fiber, unwrapped"};

std::string checksum_of(const std::vector<Parameters>& points) {
  Checksum checksum;
  for (const Parameters& point : points) checksum.add(point.values());
  return fmt::format("{:016x}", checksum.value());
}

template <class Value>
void add_by_point(DescribedFile& file, const Layout& layout, std::string_view name,
                  std::string_view description, Value value) {
  std::vector<double> values(layout.points.size());
  std::ranges::transform(layout.points, values.begin(), value);
  const hdf5::Dataset dataset = file.add(name, hdf5::type_of<double>(), {"point"}, description);
  dataset.write(dataset.whole(), values.data());
}

// xarray takes the listed datasets as coordinates.
void name_coordinates(const hdf5::Dataset& dataset) {
  hdf5::write_attribute(dataset.handle(), "coordinates", "A v epsilon sigma1 sigma2 R");
}

void check_version(const hdf5::Handle& file, const std::filesystem::path& path) {
  const auto version = hdf5::read_attribute(file, "format_version");
  if (!version || !std::holds_alternative<std::int64_t>(*version))
    throw hdf5::Error("it has no format_version");
  if (std::get<std::int64_t>(*version) > format_version) {
    throw InputError(
        fmt::format("{} has format version {}, and this monorun reads up to version {}. Use a newer monorun.",
                    path.string(), hdf5::to_text(*version), format_version));
  }
  if (hdf5::read_attribute(file, "kind") != hdf5::Attribute("study")) throw hdf5::Error("it holds no study");
}

}  // namespace

double Layout::file_bytes() const {
  const auto count = [](std::size_t n) { return static_cast<double>(n); };
  const double stored =
      stored_replicates == 0 ? 0 : count(samples + 1) * (24 * count(points.size() * stored_replicates) + 4);
  return stored + count(paths()) * (8 * count(values_per_row(k_max)) + 32) + 80 * count(points.size()) +
         8 * count(k_max) + 1e5;
}

std::size_t Layout::rows_at_once() const {
  return std::clamp<std::size_t>((1U << 21U) / values_per_row(k_max), 1, 1024);
}

void create_study_file(const std::filesystem::path& path, const Layout& layout, const Sampling& sampling,
                       Attributes attributes) {
  attributes["parameters_checksum"] = checksum_of(layout.points);
  attributes["stored_replicates"] = static_cast<std::int64_t>(layout.stored_replicates);
  attributes["description"] = "A monorun parameter study. Only entries with done = 1 are results.";
  DescribedFile file(path, "study", attributes);
  file.add_dimension("point", layout.points.size(), 0, "Place in the grid");
  file.add_dimension("replicate", layout.replicates, 0, "Number of an independent path at a point");
  file.add_result_dimensions(layout.k_max);
  file.add_ragged_dimensions();
  for (std::size_t i = 0; i < parameter_names.size(); ++i) {
    add_by_point(file, layout, parameter_names[i], parameter_descriptions[i],
                 [&](const Parameters& p) { return p.values()[i]; });
  }
  add_by_point(file, layout, "substeps_used", "Integrator steps a sample",
               [&](const Parameters& p) { return substeps_of(sampling, p); });
  add_by_point(file, layout, "burn_in_used", "Time dropped before the first sample",
               [&](const Parameters& p) { return burn_in_samples(sampling, p) * sampling.dt; });

  const Dimensions by_path{"point", "replicate"};
  name_coordinates(file.add("done", hdf5::type_of<std::uint8_t>(), by_path,
                            "1 once all of a path's data are on disk, else 0"));
  name_coordinates(file.add("checksum", hdf5::type_of<std::uint64_t>(), by_path,
                            "Checksum of a path's samples and results"));
  for (const Field& field : result_fields()) name_coordinates(file.add(field, by_path));
  if (layout.stored_replicates > 0) {
    file.add_dimension("stored_replicate", layout.stored_replicates, 0,
                       "The replicates that keep their path");
    file.add_dimension("sample", layout.samples + 1, 0, "Number of a sample; its time is sample dt");
    for (std::size_t i = 0; i < component_names.size(); ++i) {
      name_coordinates(
          file.add(component_names[i], hdf5::type_of<double>(), {"point", "stored_replicate", "sample"},
                   fmt::format("{}. An unfinished path starts with NaN", component_descriptions[i])));
    }
  }
  file.close();
}

Layout read_layout(const hdf5::Handle& file, const std::filesystem::path& path) {
  check_version(file, path);
  const auto count = [&](const std::string& name) {
    const auto value = hdf5::read_attribute(file, name);
    if (!value || !std::holds_alternative<std::int64_t>(*value))
      throw hdf5::Error("it lacks the attribute " + name);
    return static_cast<std::size_t>(std::get<std::int64_t>(*value));
  };
  const hdf5::Shape shape = hdf5::Dataset::open(file, "L").shape();
  if (shape.size() != 3 || shape[1] == 0 || shape[2] != count("k_max") || shape[2] > largest_k_max ||
      static_cast<double>(shape[0]) * static_cast<double>(shape[1]) >
          static_cast<double>(std::filesystem::file_size(path))) {
    throw hdf5::Error("L has the wrong shape");
  }
  std::array<std::vector<double>, parameter_names.size()> columns;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    columns[i].resize(shape[0]);
    hdf5::Dataset::open(file, std::string(parameter_names[i])).read({{0}, {shape[0]}}, columns[i].data());
  }
  Layout layout{{}, shape[1], count("stored_replicates"), count("samples"), shape[2]};
  for (std::size_t i = 0; i < shape[0]; ++i) {
    layout.points.push_back(
        {columns[0][i], columns[1][i], columns[2][i], columns[3][i], columns[4][i], columns[5][i]});
  }
  if (hdf5::read_attribute(file, "parameters_checksum") != hdf5::Attribute(checksum_of(layout.points))) {
    throw hdf5::Error("its parameter values have changed");
  }
  return layout;
}

}  // namespace monorun
