#include "input/arrays/npy.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <unordered_map>

#include "base/buffer.hpp"
#include "base/errors.hpp"
#include "base/text.hpp"
#include "input/arrays/cube.hpp"
#include "input/arrays/npy_header.hpp"
#include "input/bytes/zip.hpp"
#include "input/table/units.hpp"

namespace monorun {
namespace {

class NpyTable : public Table {
 public:
  NpyTable(std::unique_ptr<Bytes> bytes, NpyHeader header, const std::string& own_name)
      : bytes_(std::move(bytes)), header_(std::move(header)) {
    name = bytes_->name();
    format = "NumPy";
    lay_out();
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const NpyField& field = field_of(i);
      Column& column = columns[i];
      column.name = header_.has_records || columns.size() > 1 ? field.name : own_name;
      column.unit = unit_in(column.name);
      column.kind = field.decode == nullptr
                        ? ColumnKind::text
                        : (field.seconds > 0 ? ColumnKind::date_and_clock : ColumnKind::number);
    }
    const std::size_t row_size = is_by_column_ ? header_.record_size : size_of_row();
    const std::string_view start =
        bytes_->peek(std::min<std::size_t>(row_size * std::min(stated_rows, first_rows), 1U << 20U));
    for (std::size_t i = 0; i < (is_by_column_ ? 1 : std::min(columns.size(), most_columns_with_roles));
         ++i) {
      for (std::size_t at = 0; columns[i].kind == ColumnKind::number && at + row_size <= start.size();
           at += row_size)
        columns[i].first_values.push_back(static_cast<double>(value_in(&start[at], i)));
    }
  }

  Rows read(const Selection& selection) override {
    const std::span series = series_in_memory();
    if (series.empty() || selection.time || selection.label) return read_converting(selection);
    Rows rows;
    rows.values = {SeriesValues::viewing(series)};
    return rows;
  }

 private:
  Rows read_converting(const Selection& selection) {
    Rows rows;
    rows.values.resize(selection.values.size());
    StampOrigin origin(selection.time ? field_of(*selection.time).seconds : 0);
    const std::size_t row_size = is_by_column_ ? header_.record_size : size_of_row();
    // The header alone may promise rows that the file lacks.
    const std::size_t expected = stated_rows <= bytes_->stated_size() / row_size ? stated_rows : 0;
    std::string chunk;
    for (std::size_t pass = 0; pass < (is_by_column_ ? columns.size() : 1); ++pass) {
      const auto is_here = [&](std::optional<std::size_t> column) {
        return column && (!is_by_column_ || column == pass);
      };
      for (std::size_t left = stated_rows; left > 0; left -= chunk.size() / row_size) {
        read_exactly(*bytes_, std::min(left, (1U << 18U) / row_size + 1) * row_size, chunk);
        for (std::size_t i = 0; i < selection.values.size(); ++i) {
          if (!is_here(selection.values[i])) continue;
          make_room(rows.values[i].edit(), chunk.size() / row_size, expected);
          append_values(chunk, row_size, selection.values[i], rows.values[i].edit());
        }
        for (std::size_t at = 0; is_here(selection.time) && at < chunk.size(); at += row_size)
          origin.append(value_in(&chunk[at], *selection.time), rows);
        for (std::size_t at = 0; is_here(selection.label) && at < chunk.size(); at += row_size)
          append_label(&chunk[at], *selection.label, rows.labels);
      }
    }
    check_npy_end(*bytes_);
    return rows;
  }

  [[nodiscard]] const NpyField& field_of(std::size_t column) const {
    return header_.fields[header_.has_records ? column : 0];
  }
  // Empty unless the array is one column of doubles that can be read where it lies.
  [[nodiscard]] std::span<const double> series_in_memory() const {
    const std::string_view data = bytes_->data_in_memory();
    if (columns.size() > 1 || std::endian::native != std::endian::little || field_of(0).code != "<f8" ||
        data.size() != stated_rows * sizeof(double) ||
        reinterpret_cast<std::uintptr_t>(data.data()) % alignof(double) != 0)
      return {};
    return {static_cast<const double*>(static_cast<const void*>(data.data())), stated_rows};
  }
  [[nodiscard]] std::size_t size_of_row() const {
    return header_.record_size * (header_.has_records ? 1 : columns.size());
  }

  [[nodiscard]] long double value_in(const char* row, std::size_t column) const {
    const NpyField& field = field_of(column);
    if (field.decode == nullptr) return missing;
    return field.value_in(header_.has_records || is_by_column_ ? row : row + column * header_.record_size);
  }

  void append_values(std::string_view chunk, std::size_t row_size, std::size_t column,
                     std::vector<double>& values) const {
    const std::size_t count = chunk.size() / row_size;
    if (std::endian::native == std::endian::little && row_size == sizeof(double) &&
        field_of(column).code == "<f8") {
      values.resize(values.size() + count);
      std::memcpy(&values[values.size() - count], chunk.data(), chunk.size());
      return;
    }
    for (std::size_t at = 0; at < chunk.size(); at += row_size)
      values.push_back(static_cast<double>(value_in(&chunk[at], column)));
  }

  void append_label(const char* row, std::size_t column, Labels& labels) {
    const NpyField& field = field_of(column);
    if (field.decode != nullptr) return labels.append(value_in(row, column));
    stored_label_.assign(row + field.offset, field.size);
    const auto [label, is_new] = decoded_labels_.try_emplace(stored_label_);
    if (is_new) label->second = field.text_in(row);
    labels.append(label->second);
  }

  void lay_out() {
    std::vector<double> shape = header_.shape;
    std::erase(shape, 1);
    if (shape.size() > (header_.has_records ? 1 : 2)) {
      throw InputError(
          fmt::format("{} has the shape ({}). Save one series, a table with one sample per row, or (frame, "
                      "particle, coordinate) with up to 3 coordinates.",
                      name, fmt::join(shape, ", ")));
    }
    shape.resize(2, 1);
    is_by_column_ = header_.is_fortran && !header_.has_records;
    if (shape[1] > shape[0]) {
      warn(findings, "array_transposed",
           "The array has the shape ({}), so each of its rows is taken as a column.", fmt::join(shape, ", "));
      std::swap(shape[0], shape[1]);
      is_by_column_ = !is_by_column_;
    }
    check_row_count(name, shape[0]);
    if (shape[0] * shape[1] * static_cast<double>(header_.record_size) > most_unpacked_bytes)
      throw InputError(fmt::format("{} is over the limit of 64 GiB. Save the columns that you need.", name));
    stated_rows = static_cast<std::size_t>(shape[0]);
    columns.resize(header_.has_records ? header_.fields.size() : static_cast<std::size_t>(shape[1]));
  }

  std::unique_ptr<Bytes> bytes_;
  NpyHeader header_;
  bool is_by_column_ = false;
  std::string stored_label_;
  std::unordered_map<std::string, std::string> decoded_labels_;
};

class NpyCube : public Cube {
 public:
  NpyCube(std::unique_ptr<Bytes> bytes, NpyHeader header)
      : Cube(bytes->name(), "NumPy", header.shape), bytes_(std::move(bytes)), header_(std::move(header)) {
    // In Fortran's order, no frame is whole before the end.
    const std::size_t size = stated_frames * particles.size() * dimensions * header_.record_size;
    if (header_.is_fortran && size > most_zip_bytes)
      throw InputError(fmt::format(
          "{} is in Fortran order, for which the limit is 4 GiB. Save numpy.ascontiguousarray of it.", name));
    if (header_.is_fortran) read_exactly(*bytes_, size, data_);
  }

 private:
  void read_frame(std::size_t frame, std::vector<double>& positions) override {
    const NpyField& field = header_.fields[0];
    if (!header_.is_fortran) read_exactly(*bytes_, positions.size() * field.size, data_);
    if (header_.is_fortran) {
      for (std::size_t i = 0; i < positions.size(); ++i) {
        const std::size_t place =
            frame + stated_frames * (i / dimensions + particles.size() * (i % dimensions));
        positions[i] = static_cast<double>(field.value_in(&data_[place * field.size]));
      }
    } else if (field.code == "<f8") {
      std::memcpy(positions.data(), data_.data(), data_.size());
    } else {
      for (std::size_t i = 0; i < positions.size(); ++i)
        positions[i] = static_cast<double>(field.value_in(&data_[i * field.size]));
    }
    if (frame + 1 == stated_frames) check_npy_end(*bytes_);
  }

  std::unique_ptr<Bytes> bytes_;
  NpyHeader header_;
  std::string data_;
};

}  // namespace

Source open_npy(std::unique_ptr<Bytes> bytes, const SourceOptions& options, const std::string& name) {
  NpyHeader header = read_npy_header(*bytes);
  if (header.has_objects)
    throw InputError(fmt::format(
        "{} holds Python objects, not plain real numbers. Save it with astype(float).", bytes->name()));
  if (header.fields.empty() || std::ranges::count(header.shape, 0) > 0)
    throw InputError(fmt::format("{} holds no values. Check the file.", bytes->name()));
  if (!header.has_records && header.fields[0].decode == nullptr) {
    throw InputError(fmt::format("{} holds the type {}, not plain real numbers. Save it with astype(float).",
                                 bytes->name(), in_quotes(header.fields[0].code)));
  }
  if (!header.has_records && is_cube(header.shape, options))
    return {nullptr, std::make_unique<NpyCube>(std::move(bytes), std::move(header))};
  return {std::make_unique<NpyTable>(std::move(bytes), std::move(header), name)};
}

Source open_npz(Bytes& bytes, const SourceOptions& options) {
  Archive archive{bytes.name(), "NumPy .npz"};
  for (const ZipMember& member : read_zip(bytes)) {
    if (!member.name.ends_with(".npy")) continue;
    const auto data = member.open();
    const NpyHeader header = read_npy_header(*data);
    const std::string path = member.name.substr(0, member.name.size() - 4);
    if (header.has_objects && header.shape.size() == 1)
      archive.unreadable.push_back({path, header.shape, false, {}});
    if (header.has_objects || header.fields.empty()) continue;
    if (!header.has_records && header.fields[0].decode == nullptr) {
      if (header.shape.size() != 1 || header.fields[0].code.find_first_of("SU") == std::string::npos)
        continue;
      const auto open_text = [open = member.open, path](std::string_view) {
        std::unique_ptr<Bytes> own = open();
        NpyHeader own_header = read_npy_header(*own);
        return Source{std::make_unique<NpyTable>(std::move(own), std::move(own_header), path)};
      };
      archive.arrays.push_back({.path = path, .shape = header.shape, .open = open_text, .is_text = true});
      continue;
    }
    if (header.shape.empty()) {
      std::string record;
      read_exactly(*data, header.record_size, record);
      check_npy_end(*data);
      if (!header.has_records)
        archive.settings.push_back(
            fmt::format("{}: {}", path, static_cast<double>(header.fields[0].value_in(record.data()))));
      continue;
    }
    archive.arrays.push_back({path, header.shape, header.has_records,
                              [&options, open = member.open, path](std::string_view indices) {
                                refuse_indices(indices);
                                return open_npy(open(), options, path);
                              }});
  }
  return open_archive(archive, options);
}

}  // namespace monorun
