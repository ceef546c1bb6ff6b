#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>

#include "hdf5/handle.hpp"

namespace monorun::hdf5 {

using Attribute = std::variant<std::int64_t, double, std::string>;

void write_attribute(const Handle& object, const std::string& name, const Attribute& value);

// Empty where the object has no such attribute.
std::optional<Attribute> read_attribute(const Handle& object, const std::string& name);

std::string to_text(const Attribute& value);

}  // namespace monorun::hdf5
