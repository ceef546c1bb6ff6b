#include "analysis/json.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <numeric>

namespace monorun {
namespace {

using Json = nlohmann::json;

// A lag among uneven times may be a fraction.
Json whole(double value) {
  return value == std::round(value) ? Json(static_cast<std::int64_t>(value)) : Json(value);
}

Json number(const Field& field, double value) {
  const std::string_view name = field.name;
  const bool counts = name.starts_with("k_") || name == "l_star" || name == "front_k" || name == "front_l" ||
                      name == "run_histogram" || name == "tube_at_k_max" || name == "estimates_disagree" ||
                      name.starts_with("scales_k_") || name == "scale_count" || name == "outliers" ||
                      name == "frozen" || name == "estimator_version";
  return counts ? whole(value) : Json(value);
}

Json value_of(const Field& field, std::span<const double> values) {
  if (!field.words.empty()) return field.word(values[0]);
  if (!field.is_array()) return number(field, values[0]);
  Json list = Json::array();
  for (const double value : values) {
    if (!is_ragged(field) || !std::isnan(value)) list.push_back(number(field, value));
  }
  return list;
}

Json scales_of(const Estimate& estimate) {
  Json list = Json::array();
  for (const Scale& scale : estimate.scales) {
    list.push_back({{"A", scale.A},
                    {"A_se", scale.A_se},
                    {"A_low", scale.A_low()},
                    {"A_high", scale.A_high()},
                    {"k_low", whole(scale.k_low)},
                    {"k_high", whole(scale.k_high)}});
  }
  return list;
}

}  // namespace

std::string to_json(const CommandResults& reported, Audience audience) {
  std::vector<std::string> lines;
  const auto add = [&](std::string_view key, const Json& value) {
    lines.push_back(
        fmt::format("  \"{}\": {}", key, value.dump(-1, ' ', false, Json::error_handler_t::replace)));
  };
  Attributes facts = reported.facts;
  facts["reason"] = reported.reason.text(audience);
  for (const auto& [key, fact] : facts)
    add(key, std::visit([](const auto& held) { return Json(held); }, fact));
  Json notes = Json::array();
  Json findings = Json::array();
  for (const Finding& finding : reported.findings) {
    notes.push_back(finding.text.text(audience));
    findings.push_back({{"code", finding.code}, {"text", notes.back()}});
  }
  add("notes", notes);
  add("findings", findings);
  for (const Quantity& quantity : reported.quantities)
    add(quantity.name,
        quantity.is_whole ? Json(static_cast<std::int64_t>(quantity.value)) : Json(quantity.value));
  Json coordinates = Json::array();
  for (const auto& [name, A, A_se] : reported.coordinates)
    coordinates.push_back({{"name", name}, {"A", A}, {"A_se", A_se}});
  if (!coordinates.empty()) add("coordinates", coordinates);
  for (const Listed& list : reported.msd) add(list.name, list.values);
  Json by_state = Json::object();
  for (const Listed& list : reported.by_state) by_state[list.name] = list.values;
  if (!by_state.empty()) add("by_state", by_state);
  const std::vector<Field> fields = reported.all_fields();
  const Results results = reported.results(fields);
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const Field& field = fields[i];
    add(field.name, value_of(field, results.at(i, 0)));
  }
  add("scales", scales_of(reported.result.estimate));
  std::vector<int> k(reported.k_max());
  std::iota(k.begin(), k.end(), 1);
  add("k", k);
  return fmt::format("{{\n{}\n}}\n", fmt::join(lines, ",\n"));
}

}  // namespace monorun
