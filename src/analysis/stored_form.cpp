#include "analysis/stored_form.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/text.hpp"

namespace monorun {

// The lists have one finding a line. Earlier releases read only `reason` and `notes`.
Attributes stored_attributes(const CommandResults& reported) {
  Attributes attributes = reported.facts;
  attributes.insert(reported.facts_of_file.begin(), reported.facts_of_file.end());
  std::vector<std::string_view> codes(reported.findings.size());
  std::ranges::transform(reported.findings, codes.begin(), &Finding::code);
  attributes["finding_codes"] = fmt::format("{}", fmt::join(codes, "\n"));
  for (const Audience audience : {Audience::command_line, Audience::report}) {
    const std::string suffix = audience == Audience::report ? "_in_words" : "";
    std::vector<std::string> notes;
    for (const Finding& finding : reported.findings)
      notes.push_back(replace_all(finding.text.text(audience), "\n", " "));
    attributes["notes" + suffix] = fmt::format("{}", fmt::join(notes, "\n"));
    attributes["reason" + suffix] = reported.reason.text(audience);
  }
  return attributes;
}

std::vector<Listed> stored_lists(const CommandResults& reported) {
  std::vector<Listed> lists = reported.lists;
  for (const Listed& list : reported.msd) {
    if (!list.values.empty()) lists.push_back(list);
  }
  for (const auto& [name, dimension, values, description] : reported.by_state) {
    if (!values.empty()) lists.push_back({"by_state_" + name, dimension, values, description});
  }
  return lists;
}

bool does_not_apply(std::string_view name, const Estimate& e) {
  if (name == "A_without_jumps") return e.jumps == 0;
  if (name == "A_upper_bound" || name == "trap_size") return !e.levels_off;
  return name.starts_with("exponent") && e.cause != Cause::anomalous;
}

}  // namespace monorun
