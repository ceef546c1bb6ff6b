#include "store/findings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "base/files.hpp"
#include "hdf5/file.hpp"

namespace monorun {

constexpr std::int64_t findings_format = 2;

bool holds_findings(const std::filesystem::path& path) {
  try {
    const hdf5::Handle file = hdf5::open_file(path, hdf5::Access::read);
    const auto kind = hdf5::read_attribute(file, "kind");
    return kind == hdf5::Attribute("estimate") || kind == hdf5::Attribute("calibration");
  } catch (const hdf5::Error&) {
    return false;
  }
}

void write_findings(const std::filesystem::path& path, const Findings& findings) {
  Attributes attributes = findings.facts;
  attributes["notes"] = fmt::format("{}", fmt::join(findings.notes, "\n"));
  const Replacement replacement(path);
  DescribedFile file(replacement.draft(), findings.kind, findings_format, attributes);
  const auto fill = [](const hdf5::Dataset& dataset, const auto* data) {
    dataset.write(dataset.whole(), data);
  };
  file.add_result_dimensions(findings.k_max());
  const Results results = findings.results();
  const Fields fields = findings.fields;
  const std::array coordinates{field_index(fields, "scales_k_low"), field_index(fields, "local_k")};
  for (const std::size_t i : coordinates) file.add_as_dimension(fields[i], results.at(i, 0));
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const Field& field = fields[i];
    if (std::ranges::count(coordinates, i) > 0) continue;
    if (field.name == "A_without_jumps" && findings.result.estimate.jumps == 0) continue;
    if (field.words.empty()) {
      fill(file.add(field, {}), results.at(i, 0).data());
    } else {
      const std::int8_t code = to_code(results.at(i, 0)[0]);
      fill(file.add(field, {}), &code);
    }
  }
  for (const Quantity& quantity : findings.quantities)
    fill(file.add(quantity.name, hdf5::type_of<double>(), {}, quantity.description), &quantity.value);
  std::set<std::string> dimensions;
  std::vector<Listed> lists = findings.lists;
  for (const auto& [name, dimension, values, description] : findings.by_state) {
    if (!values.empty()) lists.push_back({"by_state_" + name, dimension, values, description});
  }
  for (const auto& [name, dimension, values, description] : lists) {
    if (dimensions.insert(dimension).second)
      file.add_dimension(dimension, values.size(), 0, "Number of a " + dimension);
    fill(file.add(name, hdf5::type_of<double>(), {dimension}, description), values.data());
  }
  if (!findings.xi1.empty()) {
    file.add_dimension("sample", findings.xi1.size(), 0, "Number of a point; its arc length is sample dt");
    fill(file.add("xi1", hdf5::type_of<double>(), {"sample"},
                  "Position along the belt, seen from the origin; NaN in a gap"),
         findings.xi1.data());
    fill(file.add("xi2", hdf5::type_of<double>(), {"sample"},
                  "Position across the belt, seen from the origin; NaN in a gap"),
         findings.xi2.data());
  }
  file.close();
  replacement.commit();
}

}  // namespace monorun
