#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "hdf5/handle.hpp"

namespace monorun::hdf5 {

using Attribute = std::variant<std::int64_t, double, std::string>;

void write_attribute(const Handle& object, const std::string& name, const Attribute& value);

// A text with room for so many bytes. Writing it again changes those bytes alone, and no structure.
void write_padded_text(const Handle& object, const std::string& name, std::string text, std::size_t room);

void write_codes(const Handle& object, const std::string& name, std::span<const std::int8_t> codes);

// Empty where the object has no such attribute, or one that is no single number or text.
std::optional<Attribute> read_attribute(const Handle& object, const std::string& name);

// All values of an attribute. Empty where there is none of that kind.
std::vector<double> read_numbers(const Handle& object, const std::string& name);
std::vector<std::string> read_texts(const Handle& object, const std::string& name);

bool holds_reals(const Handle& object, const std::string& name);

std::vector<std::string> list_attributes(const Handle& object);

std::string to_text(const Attribute& value);

}  // namespace monorun::hdf5
