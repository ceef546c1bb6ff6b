#include "task/optional_axis.hpp"

#include <fmt/format.h>

#include <cmath>

namespace monorun {

OptionalAxis::OptionalAxis(const std::string& key, std::string description, double usual)
    : axis{.name = key.substr(key.find('.') + 1),
           .description = std::move(description),
           .key = key,
           .if_absent = std::isnan(usual) ? "none" : fmt::format("{}", usual)},
      usual_(usual) {}

void OptionalAxis::join(std::vector<Axis>& axes) {
  if (axis.values.size() < 2) return;
  column_ = axes.size();
  axes.push_back(axis);
}

void OptionalAxis::add_if_fixed(FixedSettings& settings) const {
  if (axis.values.size() > 1) return;
  const Attribute usual = std::isnan(usual_) ? Attribute(axis.if_absent) : Attribute(usual_);
  settings.push_back({.key = axis.key,
                      .value = is_set() ? Attribute(axis.values[0]) : usual,
                      .if_absent = usual,
                      .is_stored = is_set()});
}

std::string OptionalAxis::line() const {
  return is_set() ? list_line(axis.key.substr(axis.key.find('.') + 1), axis.values) : "";
}

}  // namespace monorun
