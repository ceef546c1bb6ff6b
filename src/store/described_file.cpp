#include "store/described_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include "base/numbers.hpp"
#include "hdf5/file.hpp"

namespace monorun {

namespace {

// As the CF conventions have it.
void list_codes(const hdf5::Dataset& dataset, std::span<const std::string_view> words) {
  std::vector<std::int8_t> codes(words.size());
  std::iota(codes.begin(), codes.end(), 0);
  hdf5::write_codes(dataset.handle(), "flag_values", codes);
  hdf5::write_attribute(dataset.handle(), "flag_meanings", fmt::format("{}", fmt::join(words, " ")));
  hdf5::write_codes(dataset.handle(), "_FillValue", std::array{to_code(missing)});
}

hdf5::Dataset write_counts(const hdf5::Handle& file, const Dimension& dimension) {
  const std::size_t size = dimension.size;
  hdf5::Dataset dataset = hdf5::Dataset::create(file, dimension.name, hdf5::type_of<std::int32_t>(), {size});
  std::vector<std::int32_t> piece(std::min<std::size_t>(size, 1U << 18U));
  for (std::size_t start = 0; start < size; start += piece.size()) {
    std::iota(piece.begin(), piece.end(), dimension.first + static_cast<std::int32_t>(start));
    dataset.write({{start}, {std::min(piece.size(), size - start)}}, piece.data());
  }
  return dataset;
}

hdf5::Dataset write_coordinates(const hdf5::Handle& file, const Dimension& dimension) {
  std::vector<double> values(dimension.size);
  for (std::size_t i = 0; i < dimension.size; ++i) values[i] = dimension.coordinate(i);
  hdf5::Dataset dataset =
      hdf5::Dataset::create(file, dimension.name, hdf5::type_of<double>(), {dimension.size});
  dataset.write(dataset.whole(), values.data());
  return dataset;
}

hdf5::Dataset create_ragged(const hdf5::Handle& file, const std::string& name, hid_t type,
                            const hdf5::Shape& shape, const Ragged& ragged, double blank) {
  const std::size_t extent =
      std::accumulate(shape.begin() + 2, shape.end(), std::size_t{1}, std::multiplies{});
  const std::size_t length = ragged.chunk_length(extent * H5Tget_size(type));
  if (length == 0) return hdf5::Dataset::create_filled(file, name, type, shape, blank, {});
  hdf5::Box box{hdf5::Shape(shape.size()), shape};
  std::tie(box.count[0], box.count[1]) = std::pair(1, length);
  hdf5::Dataset dataset = hdf5::Dataset::create_filled(file, name, type, shape, blank, box.count);
  const std::size_t at_once = length * divide_up(1U << 17U, length * extent);
  const std::vector<double> blanks(at_once * extent, blank);
  for (box.start[0] = 0; box.start[0] < shape[0]; ++box.start[0]) {
    const std::size_t room = ragged.room[box.start[0]];
    for (box.start[1] = 0; box.start[1] < room; box.start[1] += at_once) {
      box.count[1] = std::min<hsize_t>(at_once, room - box.start[1]);
      dataset.write(box, blanks.data());
    }
  }
  return dataset;
}

}  // namespace

DescribedFile::DescribedFile(const std::filesystem::path& path, const std::string& kind,
                             std::int64_t format_version, const Attributes& attributes)
    : file_(hdf5::create_file(path)) {
  hdf5::write_attribute(file_, "format_version", format_version);
  hdf5::write_attribute(file_, "kind", kind);
  hdf5::write_attribute(file_, "version", MONORUN_VERSION);
  for (const auto& [name, value] : attributes) hdf5::write_attribute(file_, name, value);
}

void DescribedFile::add_dimension(const Dimension& dimension) {
  if (dimensions_.contains(dimension.name)) return;
  hdf5::Dataset dataset = (dimension.coordinate ? write_coordinates : write_counts)(file_, dimension);
  dataset.make_dimension(dimension.name);
  hdf5::write_attribute(dataset.handle(), "description", dimension.description);
  dimensions_.emplace(dimension.name, std::move(dataset));
}

void DescribedFile::describe(const hdf5::Dataset& dataset, const Dimensions& dimensions,
                             std::string_view description) {
  for (unsigned axis = 0; axis < dimensions.size(); ++axis)
    dataset.attach(axis, dimensions_.at(dimensions[axis]));
  hdf5::write_attribute(dataset.handle(), "description", std::string(description));
}

hdf5::Dataset DescribedFile::add(std::string_view name, hid_t type, const Dimensions& dimensions,
                                 std::string_view description, const Ragged* ragged, double blank) {
  hdf5::Shape shape;
  for (const std::string& dimension : dimensions) shape.push_back(dimensions_.at(dimension).shape()[0]);
  hdf5::Dataset dataset = ragged == nullptr
                              ? hdf5::Dataset::create(file_, std::string(name), type, shape)
                              : create_ragged(file_, std::string(name), type, shape, *ragged, blank);
  describe(dataset, dimensions, description);
  return dataset;
}

hdf5::Dataset DescribedFile::add(const Field& field, Dimensions leading, const Ragged* ragged) {
  for (const Dimension& own : field.dimensions) leading.push_back(own.name);
  if (field.is_text)
    return add(field.name, hdf5::type_of<std::uint8_t>(), leading, field.description, ragged);
  hdf5::Dataset dataset =
      add(field.name, field.words.empty() ? hdf5::type_of<double>() : hdf5::type_of<std::int8_t>(), leading,
          field.description, ragged, field.words.empty() ? missing : to_code(missing));
  if (!field.words.empty()) list_codes(dataset, field.words);
  for (const auto& [name, text] : field.attributes) hdf5::write_attribute(dataset.handle(), name, text);
  return dataset;
}

void DescribedFile::add_texts(const std::string& name, const std::vector<const char*>& texts,
                              const std::string& dimension, std::string_view description) {
  describe(hdf5::Dataset::create_texts(file_, name, texts), {dimension}, description);
}

void DescribedFile::close() {
  dimensions_.clear();
  file_.close();
}

}  // namespace monorun
