#include "hdf5/attributes.hpp"

#include <fmt/format.h>
#include <hdf5_hl.h>

#include "hdf5/texts.hpp"

namespace monorun::hdf5 {
namespace {

Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1), "make a text type");
  check(H5Tset_size(type.id(), H5T_VARIABLE), "make a text type");
  check(H5Tset_cset(type.id(), H5T_CSET_UTF8), "make a text type");
  return type;
}

struct Stored {
  std::string action;
  Handle attribute, type;
  H5T_class_t kind;
  std::size_t count;

  static std::optional<Stored> open(const Handle& object, const std::string& name) {
    const std::string action = "read the attribute " + name;
    if (check(H5Aexists(object.id(), name.c_str()), action) == 0) return std::nullopt;
    Handle attribute(H5Aopen(object.id(), name.c_str(), H5P_DEFAULT), action);
    Handle type(H5Aget_type(attribute.id()), action);
    const H5T_class_t kind = H5Tget_class(type.id());
    const hssize_t count = H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute.id()), action).id());
    if (count < 1 || count > 1 << 20) return std::nullopt;
    return Stored{action, std::move(attribute), std::move(type), kind, static_cast<std::size_t>(count)};
  }

  template <class T>
  [[nodiscard]] std::vector<T> read(hid_t as) const {
    std::vector<T> values(count);
    check(H5Aread(attribute.id(), as, values.data()), action);
    return values;
  }
};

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

void write_padded_text(const Handle& object, const std::string& name, std::string text, std::size_t room) {
  const std::string action = "write the attribute " + name;
  const Handle type(H5Tcopy(H5T_C_S1), action);
  check(H5Tset_size(type.id(), room), action);
  check(H5Tset_cset(type.id(), H5T_CSET_UTF8), action);
  check(H5Tset_strpad(type.id(), H5T_STR_NULLPAD), action);
  const Handle space(H5Screate(H5S_SCALAR), action);
  const Handle attribute(
      check(H5Aexists(object.id(), name.c_str()), action) > 0
          ? H5Aopen(object.id(), name.c_str(), H5P_DEFAULT)
          : H5Acreate2(object.id(), name.c_str(), type.id(), space.id(), H5P_DEFAULT, H5P_DEFAULT),
      action);
  text.resize(room);
  check(H5Awrite(attribute.id(), type.id(), text.data()), action);
}

void write_codes(const Handle& object, const std::string& name, std::span<const std::int8_t> codes) {
  check(H5LTset_attribute_char(object.id(), ".", name.c_str(), reinterpret_cast<const char*>(codes.data()),
                               codes.size()),
        "write the attribute " + name);
}

std::optional<Attribute> read_attribute(const Handle& object, const std::string& name) {
  const auto found = Stored::open(object, name);
  if (!found || found->count != 1) return std::nullopt;
  if (found->kind == H5T_INTEGER) return found->read<std::int64_t>(H5T_NATIVE_INT64)[0];
  if (found->kind == H5T_FLOAT) return found->read<double>(H5T_NATIVE_DOUBLE)[0];
  return found->kind == H5T_STRING ? std::optional<Attribute>(read_texts(object, name).at(0)) : std::nullopt;
}

std::vector<double> read_numbers(const Handle& object, const std::string& name) {
  const auto found = Stored::open(object, name);
  const bool holds_numbers = found && (found->kind == H5T_INTEGER || found->kind == H5T_FLOAT);
  return holds_numbers ? found->read<double>(H5T_NATIVE_DOUBLE) : std::vector<double>();
}

std::vector<std::string> read_texts(const Handle& object, const std::string& name) {
  const auto found = Stored::open(object, name);
  if (!found || found->kind != H5T_STRING) return {};
  return texts_of(found->type, found->count, [&](hid_t type, void* to) {
    check(H5Aread(found->attribute.id(), type, to), found->action);
  });
}

bool holds_reals(const Handle& object, const std::string& name) {
  const auto found = Stored::open(object, name);
  return found && found->kind == H5T_FLOAT;
}

std::vector<std::string> list_attributes(const Handle& object) {
  std::vector<std::string> names;
  const auto collect = [](hid_t, const char* name, const H5A_info_t*, void* list) {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return herr_t{0};
  };
  check(H5Aiterate2(object.id(), H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &names),
        "list the attributes");
  return names;
}

std::string to_text(const Attribute& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

}  // namespace monorun::hdf5
