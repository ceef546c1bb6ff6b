#include "hdf5/attributes.hpp"

#include <fmt/core.h>
#include <hdf5_hl.h>

namespace monorun::hdf5 {
namespace {

Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1), "make a text type");
  check(H5Tset_size(type.id(), H5T_VARIABLE), "make a text type");
  check(H5Tset_cset(type.id(), H5T_CSET_UTF8), "make a text type");
  return type;
}

}  // namespace

void write_attribute(const Handle& object, const std::string& name, const Attribute& value) {
  const std::string action = "write the attribute " + name;
  const auto write = [&](hid_t type, const void* data) {
    const Handle space(H5Screate(H5S_SCALAR), action);
    const Handle attribute(H5Acreate2(object.id(), name.c_str(), type, space.id(), H5P_DEFAULT, H5P_DEFAULT),
                           action);
    check(H5Awrite(attribute.id(), type, data), action);
  };
  if (const auto* integer = std::get_if<std::int64_t>(&value)) return write(H5T_NATIVE_INT64, integer);
  if (const auto* real = std::get_if<double>(&value)) return write(H5T_NATIVE_DOUBLE, real);
  const char* text = std::get<std::string>(value).c_str();
  write(text_type().id(), &text);
}

void write_codes(const Handle& object, const std::string& name, std::span<const std::int8_t> codes) {
  check(H5LTset_attribute_char(object.id(), ".", name.c_str(), reinterpret_cast<const char*>(codes.data()),
                               codes.size()),
        "write the attribute " + name);
}

std::optional<Attribute> read_attribute(const Handle& object, const std::string& name) {
  const std::string action = "read the attribute " + name;
  if (check(H5Aexists(object.id(), name.c_str()), action) == 0) return std::nullopt;
  const Handle attribute(H5Aopen(object.id(), name.c_str(), H5P_DEFAULT), action);
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute.id()), action).id()) != 1)
    return std::nullopt;
  const auto read = [&](hid_t type, auto value) {
    check(H5Aread(attribute.id(), type, &value), action);
    return value;
  };
  const H5T_class_t kind = H5Tget_class(Handle(H5Aget_type(attribute.id()), action).id());
  if (kind == H5T_INTEGER) return read(H5T_NATIVE_INT64, std::int64_t{0});
  if (kind == H5T_FLOAT) return read(H5T_NATIVE_DOUBLE, 0.0);
  char* text = read(text_type().id(), static_cast<char*>(nullptr));
  std::string copy = text == nullptr ? "" : text;
  H5free_memory(text);
  return copy;
}

std::string to_text(const Attribute& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

}  // namespace monorun::hdf5
