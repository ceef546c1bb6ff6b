#include "task/fields.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <stdexcept>

#include "base/numbers.hpp"
#include "base/text.hpp"

namespace monorun {

std::size_t Field::extent() const {
  std::size_t count = 1;
  for (const Dimension& dimension : dimensions) count *= dimension.size;
  return is_text ? count / sizeof(double) : count;
}

std::string_view Field::word(double value) const {
  return std::isnan(value) ? "" : words[static_cast<std::size_t>(value)];
}

std::size_t field_index(Fields fields, std::string_view name) {
  const auto found = std::ranges::find(fields, name, &Field::name);
  if (found == fields.end()) throw std::logic_error("No result is named " + std::string(name));
  return static_cast<std::size_t>(found - fields.begin());
}

std::optional<std::size_t> version_field(Fields fields) {
  const auto found =
      std::ranges::find_if(fields, [](const Field& field) { return field.current_version > 0; });
  if (found == fields.end()) return std::nullopt;
  return static_cast<std::size_t>(found - fields.begin());
}

std::size_t fields_of_version(Fields fields, double version) {
  std::size_t count = fields.size();
  while (count > 0 && fields[count - 1].since.version > version) --count;
  return count;
}

std::size_t values_per_row(Fields fields) {
  std::size_t count = 0;
  for (const Field& field : fields) count += field.extent();
  return count;
}

Results::Results(Fields fields, std::size_t rows, Part part)
    : fields_(fields), version_field_(version_field(fields)) {
  for (const Field& field : fields) {
    extents_.push_back(holds(part, field) ? field.extent() : 0);
    columns_.emplace_back(rows * extents_.back(), field.is_text ? 0 : missing);
  }
}

Fields Results::fields_in(std::size_t row) const {
  return version_field_ ? fields_.first(fields_of_version(fields_, at(*version_field_, row)[0])) : fields_;
}

std::span<double> Results::at(std::size_t field, std::size_t row) {
  return std::span(columns_[field]).subspan(row * extents_[field], extents_[field]);
}

std::span<const double> Results::at(std::size_t field, std::size_t row) const {
  return std::span(columns_[field]).subspan(row * extents_[field], extents_[field]);
}

std::span<const double> Results::without_padding(std::size_t field, std::size_t row, Point point) const {
  std::span values = at(field, row);
  if (!fields_[field].is_padded()) return values;
  const Dimension& padded = fields_[field].dimensions[0];
  if (padded.size_axis)
    return values.first(values.size() / padded.size * static_cast<std::size_t>(point[*padded.size_axis]));
  while (!values.empty() && std::isnan(values.back())) values = values.first(values.size() - 1);
  return values;
}

std::string_view Results::text(std::size_t field, std::size_t row) const {
  const std::span values = at(field, row);
  const std::string_view room(reinterpret_cast<const char*>(values.data()), values.size_bytes());
  return room.substr(0, room.find('\0'));
}

Results Results::rows(std::span<const std::size_t> chosen) const {
  Results results(fields_, chosen.size());
  for (std::size_t field = 0; field < fields_.size(); ++field) {
    for (std::size_t row = 0; row < chosen.size(); ++row)
      std::ranges::copy(at(field, chosen[row]), results.at(field, row).begin());
  }
  return results;
}

void Results::mark_missing(std::size_t row) {
  for (std::size_t field = 0; field < fields_.size(); ++field) {
    for (double& value : at(field, row)) value = std::isfinite(value) ? value : missing;
  }
}

void ResultRow::set(std::string_view name, std::string_view text) const {
  const std::span values = at(name);
  const std::size_t room = values.size_bytes();
  std::string bytes(text.size() <= room ? text : first_bytes(text, room - 3));
  if (text.size() > room) bytes += "...";
  // Without this byte, no eight of UTF-8 make a NaN, which `mark_missing` would change.
  std::ranges::replace(bytes, '\x7f', '?');
  bytes.resize(room);
  std::memcpy(values.data(), bytes.data(), room);
}

}  // namespace monorun
