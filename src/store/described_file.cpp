#include "store/described_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include "hdf5/file.hpp"

namespace monorun {

namespace {

// As the CF conventions have it.
void list_codes(const hdf5::Dataset& dataset, std::span<const std::string_view> words) {
  std::vector<std::int8_t> codes(words.size());
  std::iota(codes.begin(), codes.end(), 0);
  hdf5::write_codes(dataset.handle(), "flag_values", codes);
  hdf5::write_attribute(dataset.handle(), "flag_meanings", fmt::format("{}", fmt::join(words, " ")));
  hdf5::write_codes(dataset.handle(), "_FillValue", std::array{to_code(missing)});
}

// The sentences that go with a result, so that no reader of the file needs its own copy.
void explain(const hdf5::Dataset& dataset, std::string_view name) {
  const auto write = [&](std::string_view key, std::string_view text) {
    hdf5::write_attribute(dataset.handle(), std::string(key), std::string(text));
  };
  if (name == "tube_at_k_max") write("note", note_tube_at_k_max);
  if (name == "estimates_disagree") write("note", note_estimates_disagree);
  for (std::size_t i = 0; name == "cause" && i < names_of<Cause>.size(); ++i)
    write(names_of<Cause>[i], reason_for(static_cast<Cause>(i)));
}

}  // namespace

DescribedFile::DescribedFile(const std::filesystem::path& path, const std::string& kind,
                             std::int64_t format_version, const Attributes& attributes)
    : file_(hdf5::create_file(path)) {
  hdf5::write_attribute(file_, "format_version", format_version);
  hdf5::write_attribute(file_, "kind", kind);
  hdf5::write_attribute(file_, "version", MONORUN_VERSION);
  for (const auto& [name, value] : attributes) hdf5::write_attribute(file_, name, value);
}

void DescribedFile::add_dimension(const std::string& name, std::size_t size, std::int32_t first,
                                  std::string_view description) {
  hdf5::Dataset dimension = hdf5::Dataset::create(file_, name, hdf5::type_of<std::int32_t>(), {size});
  std::vector<std::int32_t> piece(std::min<std::size_t>(size, 1U << 18U));
  for (std::size_t start = 0; start < size; start += piece.size()) {
    std::iota(piece.begin(), piece.end(), first + static_cast<std::int32_t>(start));
    dimension.write({{start}, {std::min(piece.size(), size - start)}}, piece.data());
  }
  keep_dimension(name, std::move(dimension), description);
}

void DescribedFile::add_dimension(const Dimension& own) {
  const std::string name(own.name);
  std::vector<double> values(own.size);
  for (std::size_t i = 0; i < own.size; ++i) values[i] = own.coordinate(i);
  hdf5::Dataset dimension = hdf5::Dataset::create(file_, name, hdf5::type_of<double>(), {own.size});
  dimension.write(dimension.whole(), values.data());
  keep_dimension(name, std::move(dimension), own.description);
}

void DescribedFile::keep_dimension(const std::string& name, hdf5::Dataset dimension,
                                   std::string_view description) {
  dimension.make_dimension(name);
  hdf5::write_attribute(dimension.handle(), "description", std::string(description));
  dimensions_.emplace(name, std::move(dimension));
}

void DescribedFile::add_result_dimensions(std::size_t k_max) {
  add_dimension("k", k_max, 1, "Subsampling factor; the scale is k dt");
  add_dimension("tube", k_max, 0, "Place on the Pareto front, by rising radius");
  add_dimension("run_length", histogram_bins, 1,
                "Length of a monotone run; the last entry holds longer runs too");
  axis_names_ = {{Axis::k, "k"}, {Axis::tube, "tube"}, {Axis::run_length, "run_length"}};
}

void DescribedFile::add_ragged_dimensions() {
  add_dimension(axis_names_[Axis::scale] = "scale_index", most_scales, 0,
                "Number of a diffusive scale, finest first");
  add_dimension(axis_names_[Axis::local] = "local_index", most_local_points, 0,
                "Number of a point of the local A");
}

void DescribedFile::add_as_dimension(const Field& field, std::span<const double> values) {
  const std::string& name = axis_names_[field.axis] = field.name;
  // netCDF takes an empty dimension for an unlimited one, so one NaN stays.
  const auto count = std::ranges::count_if(values, [](double value) { return !std::isnan(value); });
  hdf5::Dataset dimension =
      hdf5::Dataset::create(file_, name, hdf5::type_of<double>(), {std::max<std::size_t>(count, 1)});
  dimension.write(dimension.whole(), values.data());
  keep_dimension(name, std::move(dimension), field.description);
}

hdf5::Dataset DescribedFile::add(std::string_view name, hid_t type, const Dimensions& dimensions,
                                 std::string_view description) {
  hdf5::Shape shape;
  for (const std::string& dimension : dimensions) shape.push_back(dimensions_.at(dimension).shape()[0]);
  hdf5::Dataset dataset = hdf5::Dataset::create(file_, std::string(name), type, shape);
  for (unsigned axis = 0; axis < dimensions.size(); ++axis)
    dataset.attach(axis, dimensions_.at(dimensions[axis]));
  hdf5::write_attribute(dataset.handle(), "description", std::string(description));
  return dataset;
}

hdf5::Dataset DescribedFile::add(const Field& field, Dimensions leading) {
  for (const Dimension& own : field.dimensions) leading.emplace_back(own.name);
  if (field.axis != Axis::none && field.axis != Axis::own) leading.emplace_back(axis_names_.at(field.axis));
  hdf5::Dataset dataset =
      add(field.name, field.words.empty() ? hdf5::type_of<double>() : hdf5::type_of<std::int8_t>(), leading,
          field.description);
  if (!field.words.empty()) list_codes(dataset, field.words);
  explain(dataset, field.name);
  return dataset;
}

void DescribedFile::close() {
  dimensions_.clear();
  file_.close();
}

}  // namespace monorun
