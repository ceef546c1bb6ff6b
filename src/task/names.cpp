#include "task/names.hpp"

#include <fmt/format.h>

#include <set>
#include <stdexcept>

namespace monorun {
namespace {

void claim_name(std::set<std::string, std::less<>>& taken, std::string_view name, std::string_view what) {
  if (name.empty() || name.find_first_of(",/\" \n") != std::string_view::npos)
    throw std::logic_error(fmt::format(
        "The task's {} '{}' needs a name without blanks, commas, quotes or slashes.", what, name));
  if (!taken.emplace(name).second)
    throw std::logic_error(
        fmt::format("The task's {} '{}' has a name that study.h5 uses already. Rename it.", what, name));
}

}  // namespace

void check_names(const Schema& schema, const FixedSettings& settings) {
  std::set<std::string, std::less<>> datasets{"point",    "replicate",        "done",
                                              "checksum", "stored_replicate", "sample"};
  std::set<std::string_view> dimensions;
  for (const Axis& axis : schema.axes) claim_name(datasets, axis.name, "axis");
  for (const Field& field : schema.fields) {
    claim_name(datasets, field.name, "result");
    for (const Dimension& dimension : field.dimensions) dimensions.insert(dimension.name);
  }
  for (const std::string_view name : dimensions) claim_name(datasets, name, "dimension");
  for (const auto* list : {&schema.planned, &schema.derived, &schema.channels}) {
    for (const Named& named : *list) claim_name(datasets, named.name, "dataset");
  }
  std::set<std::string, std::less<>> attributes{
      "format_version",    "kind",    "version", "configuration", "description", "parameters_checksum",
      "stored_replicates", "history", "design",  "until",         "length_unit"};
  for (const FixedSetting& setting : settings) {
    // The file states the number of samples in any case, and a setting may be that number.
    const bool is_other_count =
        setting.name() == "samples" && setting.value != Attribute(static_cast<std::int64_t>(schema.samples));
    if (is_other_count) attributes.emplace("samples");
    claim_name(attributes, setting.name(), "setting");
  }
}

}  // namespace monorun
