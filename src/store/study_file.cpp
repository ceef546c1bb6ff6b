#include "store/study_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/numbers.hpp"
#include "hdf5/links.hpp"

namespace monorun {
namespace {

// Neighbouring paths that make a box in (point, replicate), and the row that the first one has.
struct RowStretch {
  hdf5::Box box;
  std::size_t row;

  [[nodiscard]] hdf5::Box box_for(const Field& field) const {
    hdf5::Box extended = box;
    for (const Dimension& dimension : field.dimensions) {
      extended.start.push_back(0);
      extended.count.push_back(dimension.size);
    }
    return extended;
  }
};

// Few large transfers, as each call into HDF5 costs more than a short path's results.
std::vector<RowStretch> stretches_of(Paths paths, std::size_t replicates) {
  std::vector<RowStretch> stretches;
  for (std::size_t row = 0, end = 0; row < paths.size();) {
    for (end = std::max(end, row + 1); end < paths.size() && paths[end] == paths[end - 1] + 1;) ++end;
    const std::size_t replicate = paths[row] % replicates;
    const std::size_t across = std::min(end - row, replicates - replicate);
    const std::size_t down = across == replicates ? (end - row) / replicates : 1;
    stretches.push_back({{{paths[row] / replicates, replicate}, {down, across}}, row});
    row += down * across;
  }
  return stretches;
}

double from_code(const Field& field, std::int8_t code) {
  return code >= 0 && code < std::ssize(field.words) ? code : missing;
}

// Says why a study could not be opened, and what to do. Only content that is shown to be bad may be replaced.
template <class Open>
auto explaining_failure(const std::filesystem::path& path, Open open) {
  if (is_absent(path)) {
    throw InputError(
        fmt::format("There is no {}. Name the directory that `monorun run` wrote into.", path.string()));
  }
  try {
    return open();
  } catch (const hdf5::Error& error) {
    if (error.fault() == hdf5::Fault::system) {
      throw InputError(
          fmt::format("The system could not read {} ({}). It was left as it is. Try again once the file "
                      "system works again.",
                      path.string(), error.what()));
    }
    if (error.fault() == hdf5::Fault::unknown) {
      throw InputError(
          fmt::format("{} does not open ({}). It may be damaged, or rewritten by an HDF5 newer than {}. It "
                      "was left as it is. Restore it from a copy, or choose another --out.",
                      path.string(), error.what(), hdf5::library_version()));
    }
    throw InputError(fmt::format(
        "{} is damaged or is no monorun study ({}). It was left as it is. Restore it from a copy, "
        "or start again with another --out or with --overwrite.",
        path.string(), error.what()));
  }
}

hdf5::Handle checked(hdf5::Handle file, const std::filesystem::path& path) {
  check_version(file, path);
  return file;
}

}  // namespace

Attributes read_study_attributes(const std::filesystem::path& path) {
  return explaining_failure(path, [&] {
    const hdf5::Handle file = checked(hdf5::open_file(path, hdf5::Access::read), path);
    Attributes attributes;
    for (const std::string& name : hdf5::list_attributes(file)) {
      if (auto value = hdf5::read_attribute(file, name)) attributes.emplace(name, std::move(*value));
    }
    return attributes;
  });
}

std::vector<std::string> read_study_axes(const std::filesystem::path& path) {
  return explaining_failure(
      path, [&] { return read_axis_names(checked(hdf5::open_file(path, hdf5::Access::read), path)); });
}

StudyFile::StudyFile(hdf5::Handle file, const std::filesystem::path& path, const Schema& schema)
    : file_(checked(std::move(file), path)), layout_(read_layout(file_, path, schema)) {
  const auto open_with_shape = [&](std::string_view name, hdf5::Shape shape, bool is_padded = false) {
    hdf5::Dataset dataset = hdf5::Dataset::open(file_, std::string(name));
    if (is_padded && dataset.shape().size() == shape.size()) shape[2] = dataset.shape()[2];
    if (dataset.shape() != shape) throw hdf5::Error(fmt::format("{} has the wrong shape", name));
    return dataset;
  };
  const RowStretch all{{{0, 0}, {layout_.points.size(), layout_.replicates}}, 0};
  for (const char* name : {"done", "checksum"}) marks_.push_back(open_with_shape(name, all.box.count));
  const auto format = std::get<std::int64_t>(hdf5::read_attribute(file_, "format_version").value());
  for (const Field& field : schema.fields) {
    if (field.since.format > format) break;
    fields_.push_back(open_with_shape(field.name, all.box_for(field).count, field.is_padded()));
  }
  if (layout_.stored_replicates == 0) return;
  for (const Named& channel : schema.channels) {
    channels_.push_back(open_with_shape(
        channel.name, {layout_.points.size(), layout_.stored_replicates, layout_.values_a_channel()},
        schema.samples_axis.has_value()));
  }
}

StudyFile StudyFile::open(const std::filesystem::path& path, hdf5::Access access, const Schema& schema) {
  return explaining_failure(path, [&] { return StudyFile(hdf5::open_file(path, access), path, schema); });
}

StudyFile StudyFile::open_together(const std::filesystem::path& path, const hdf5::Hints& hints,
                                   const Schema& schema) {
  return {hdf5::open_together(path, hints), path, schema};
}

std::string StudyFile::spell(std::size_t point, std::size_t axis) const {
  const Axis& own = schema().axes[axis];
  if (!hdf5::open_object(file_, own.name))
    return hdf5::to_text(
        hdf5::read_attribute(file_, own.key.substr(own.key.find('.') + 1)).value_or(own.if_absent));
  const std::vector<std::string> texts = hdf5::Dataset::open(file_, own.name).read_texts();
  return texts.empty() ? fmt::format("{}", read_by_point(own.name)[point]) : texts.at(point);
}

std::vector<std::string> StudyFile::read_label(const std::string& name) const {
  std::vector<std::string> texts = hdf5::Dataset::open(file_, dataset_of_label(name)).read_texts();
  if (texts.size() != layout_.points.size()) throw hdf5::Error(name + " has the wrong shape");
  return texts;
}

void StudyFile::write_by_point(std::string_view name, std::span<const double> values) const {
  hdf5::Dataset::open(file_, std::string(name)).write({{0}, {values.size()}}, values.data());
}

void StudyFile::close() {
  marks_.clear();
  fields_.clear();
  channels_.clear();
  file_.close();
}

std::vector<std::uint8_t> StudyFile::read_done() const {
  std::vector<std::uint8_t> done(layout_.paths());
  marks_[0].read(marks_[0].whole(), done.data());
  for (std::uint8_t& flag : done) flag = flag == 1 ? 1 : 0;
  return done;
}

std::vector<PathIndex> StudyFile::outdated_paths() const {
  const auto field = version_field(schema().fields);
  if (!field) return {};
  const std::vector<std::uint8_t> done = read_done();
  std::vector<double> versions(done.size(), 1);
  if (*field < fields_.size()) {
    const hdf5::Dataset& dataset = fields_[*field];
    dataset.read(dataset.whole(), versions.data());
  }
  std::vector<PathIndex> paths;
  for (PathIndex path = 0; path < done.size(); ++path) {
    if (done[path] != 0 && versions[path] < schema().fields[*field].current_version) paths.push_back(path);
  }
  return paths;
}

void StudyFile::write_done(Paths paths, bool done) const {
  const std::vector<std::uint8_t> flags(paths.size(), done ? 1 : 0);
  for (const RowStretch& stretch : stretches_of(paths, layout_.replicates))
    marks_[0].write(stretch.box, flags.data());
}

std::vector<std::uint64_t> StudyFile::read_checksums(Paths paths) const {
  std::vector<std::uint64_t> checksums(paths.size());
  for (const RowStretch& stretch : stretches_of(paths, layout_.replicates))
    marks_[1].read(stretch.box, &checksums[stretch.row]);
  return checksums;
}

void StudyFile::write_checksums(Paths paths, std::span<const std::uint64_t> checksums) const {
  for (const RowStretch& stretch : stretches_of(paths, layout_.replicates))
    marks_[1].write(stretch.box, &checksums[stretch.row]);
}

// The schema may be that of a grown study, whose rows are longer.
void StudyFile::read_padded(std::size_t field, Paths paths, Results& results) const {
  const hsize_t stored = fields_[field].shape()[2];
  for (std::size_t row = 0; row < paths.size(); ++row) {
    hdf5::Box box =
        stretches_of(paths.subspan(row, 1), layout_.replicates)[0].box_for(schema().fields[field]);
    box.count[2] = std::min(box.count[2], stored);
    fields_[field].read(box, results.at(field, row).data());
  }
}

Results StudyFile::read_results(Paths paths, Part part) const {
  Results results(schema().fields, paths.size(), part);
  const std::vector<RowStretch> stretches = stretches_of(paths, layout_.replicates);
  std::vector<std::int8_t> codes(paths.size());
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    const Field& field = schema().fields[i];
    if (!Results::holds(part, field)) continue;
    if (field.is_text) {
      for (const RowStretch& stretch : stretches)
        fields_[i].read(stretch.box_for(field),
                        reinterpret_cast<std::uint8_t*>(results.at(i, stretch.row).data()));
    } else if (field.is_padded() && fields_[i].shape()[2] != field.dimensions[0].size) {
      read_padded(i, paths, results);
    } else if (field.words.empty()) {
      for (const RowStretch& stretch : stretches)
        fields_[i].read(stretch.box_for(field), results.at(i, stretch.row).data());
    } else {
      for (const RowStretch& stretch : stretches) fields_[i].read(stretch.box, &codes[stretch.row]);
      for (std::size_t row = 0; row < paths.size(); ++row)
        results.at(i, row)[0] = from_code(field, codes[row]);
    }
  }
  // A file that states no version is of the first.
  if (const auto version = version_field(schema().fields); version && *version >= fields_.size()) {
    for (std::size_t row = 0; row < paths.size(); ++row) results.at(*version, row)[0] = 1;
  }
  return results;
}

std::vector<double> StudyFile::read_replicates(std::size_t field, std::size_t point,
                                               std::size_t count) const {
  std::vector<double> values(count, missing);
  if (field < fields_.size()) fields_[field].read({{point, 0}, {1, count}}, values.data());
  return values;
}

void StudyFile::write_results(Paths paths, const Results& results) const {
  const std::vector<RowStretch> stretches = stretches_of(paths, layout_.replicates);
  std::vector<std::int8_t> codes(paths.size());
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    const Field& field = schema().fields[i];
    if (field.is_text) {
      for (const RowStretch& stretch : stretches)
        fields_[i].write(stretch.box_for(field),
                         reinterpret_cast<const std::uint8_t*>(results.at(i, stretch.row).data()));
    } else if (field.words.empty()) {
      for (const RowStretch& stretch : stretches)
        fields_[i].write(stretch.box_for(field), results.at(i, stretch.row).data());
    } else {
      for (std::size_t row = 0; row < paths.size(); ++row) codes[row] = to_code(results.at(i, row)[0]);
      for (const RowStretch& stretch : stretches) fields_[i].write(stretch.box, &codes[stretch.row]);
    }
  }
}

hdf5::Box StudyFile::samples_box(PathIndex path, std::size_t first, std::size_t count) const {
  return {{path / layout_.replicates, path % layout_.replicates, first}, {1, 1, count}};
}

void StudyFile::read_samples(PathIndex path, std::size_t channel, std::size_t first,
                             std::span<double> values) const {
  channels_[channel].read(samples_box(path, first, values.size()), values.data());
}

void StudyFile::write_samples(PathIndex path, std::size_t channel, std::size_t first,
                              std::span<const double> values) const {
  for (std::size_t done = 0; done < values.size(); done += piece_size) {
    channels_[channel].write(samples_box(path, first + done, std::min(piece_size, values.size() - done)),
                             &values[done]);
  }
}

void StudyFile::blank_samples(PathIndex path, std::size_t end, std::size_t first) const {
  end = std::min(end, layout_.values_a_channel());
  const std::vector<double> blanks(std::min(end - first, piece_size), missing);
  for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
    for (std::size_t at = first; at < end; at += blanks.size())
      write_samples(path, channel, at, std::span(blanks).first(std::min(blanks.size(), end - at)));
  }
}

void StudyFile::blank(Paths paths) const {
  write_done(paths, false);
  write_results(paths, Results(schema().fields, paths.size()));
  blank_starts(paths);
}

void StudyFile::blank_starts(Paths paths) const {
  // Blanking whole paths would double what a study writes.
  for (const PathIndex path : paths) {
    if (layout_.is_stored(path)) blank_samples(path, 512);
  }
}

}  // namespace monorun
