#include "cli/result_file.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/stored_form.hpp"
#include "base/files.hpp"
#include "hdf5/file.hpp"
#include "store/described_file.hpp"

namespace monorun {
namespace {

constexpr std::int64_t result_file_format = 2;

// One series needs no padding, so this result itself becomes the coordinate of all that run along with it.
void make_coordinate(std::string_view name, const Results& results, std::vector<Field>& fields) {
  const std::size_t index = field_index(fields, name);
  const std::span values = results.at(index, 0);
  // netCDF takes an empty dimension for an unlimited one, so one NaN stays.
  const auto count = std::ranges::count_if(values, [](double value) { return !std::isnan(value); });
  const Dimension coordinate{fields[index].name, fields[index].description, std::max<std::size_t>(count, 1),
                             0, [values](std::size_t i) { return values[i]; }};
  const std::string padded = fields[index].dimensions[0].name;
  for (Field& field : fields) {
    if (field.is_array() && field.dimensions[0].name == padded) field.dimensions = {coordinate};
  }
}

}  // namespace

bool is_result_file(const std::filesystem::path& path) {
  try {
    const hdf5::Handle file = hdf5::open_file(path, hdf5::Access::read);
    const auto kind = hdf5::read_attribute(file, "kind");
    return kind == hdf5::Attribute("estimate") || kind == hdf5::Attribute("calibration");
  } catch (const hdf5::Error&) {
    return false;
  }
}

void write_result_file(const std::filesystem::path& path, const CommandResults& reported) {
  const Replacement replacement(path);
  DescribedFile file(replacement.draft(), reported.kind, result_file_format, stored_attributes(reported));
  const auto fill = [](const hdf5::Dataset& dataset, const auto* data) {
    dataset.write(dataset.whole(), data);
  };
  std::vector<Field> fields = reported.all_fields();
  const Results results = reported.results(fields);
  for (const char* name : {"scales_k_low", "local_k"}) make_coordinate(name, results, fields);
  for (const Field& field : fields) {
    if (field.is_array()) file.add_dimension(field.dimensions[0]);
  }
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const Field& field = fields[i];
    if (field.is_array() && field.dimensions[0].name == field.name) continue;
    if (does_not_apply(field.name, reported.result.estimate)) continue;
    if (field.words.empty()) {
      fill(file.add(field, {}), results.at(i, 0).data());
    } else {
      const std::int8_t code = to_code(results.at(i, 0)[0]);
      fill(file.add(field, {}), &code);
    }
  }
  for (const Quantity& quantity : reported.quantities)
    fill(file.add(quantity.name, hdf5::type_of<double>(), {}, quantity.description), &quantity.value);
  for (const auto& [name, dimension, values, description] : stored_lists(reported)) {
    file.add_dimension({dimension, "Number of a " + dimension, values.size()});
    fill(file.add(name, hdf5::type_of<double>(), {dimension}, description), values.data());
  }
  if (!reported.xi1.empty()) {
    file.add_dimension({"sample", "Number of a point; its arc length is sample dt", reported.xi1.size()});
    fill(file.add("xi1", hdf5::type_of<double>(), {"sample"},
                  "Position along the belt, seen from the origin; NaN in a gap"),
         reported.xi1.data());
    fill(file.add("xi2", hdf5::type_of<double>(), {"sample"},
                  "Position across the belt, seen from the origin; NaN in a gap"),
         reported.xi2.data());
  }
  file.close();
  replacement.commit();
}

}  // namespace monorun
