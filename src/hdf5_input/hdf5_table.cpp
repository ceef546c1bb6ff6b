#include "hdf5_input/hdf5_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "hdf5/attributes.hpp"
#include "hdf5/links.hpp"
#include "input/bytes/encoding.hpp"
#include "input/table/units.hpp"

namespace monorun {
namespace {

class Hdf5Table : public Table {
 public:
  Hdf5Table(std::shared_ptr<const Hdf5File> file, std::vector<Hdf5Column> sources)
      : file_(std::move(file)), sources_(std::move(sources)) {
    name = file_->name;
    stated_rows = sources_[0].box.count[sources_[0].axis];
    check_row_count(name, static_cast<double>(stated_rows));
    for (Hdf5Column& source : sources_) {
      Column& column = columns.emplace_back();
      column.name = source.name = to_utf8(source.name);
      if (const std::size_t slash = source.name.rfind('/');
          slash != std::string::npos && source.member.name.empty())
        column.aliases.push_back(source.name.substr(slash + 1));
      column.kind = source.member.bytes == 0 ? ColumnKind::text : ColumnKind::number;
      if (column.kind == ColumnKind::text ||
          (columns.size() > most_columns_with_roles && source.name.empty()))
        continue;
      const CfVariable variable(*source.dataset, source.member, file_->is_netcdf);
      if (source.seconds > 0) column.kind = ColumnKind::date_and_clock;
      source.seconds = std::max(source.seconds, variable.seconds);
      column.unit = variable.unit.empty() ? unit_in(column.aliases.empty() ? column.name : column.aliases[0])
                                          : variable.unit;
      column.is_time = variable.is_time;
      // A dimension's coordinate places the rows, as the index of a data frame does.
      if (sources_.size() == 1 && text_attribute(source.dataset->handle(), "CLASS") == "DIMENSION_SCALE")
        column.aliases.emplace_back("index");
      if (columns.size() > most_columns_with_roles) continue;
      for_each_value(source, first_rows,
                     [&](long double value) { column.first_values.push_back(static_cast<double>(value)); });
    }
  }

  Rows read(const Selection& selection) override {
    Rows rows;
    for (const std::size_t column : selection.values) {
      file_->check_written(*sources_[column].dataset, columns[column].name);
      std::vector<double>& values = rows.values.emplace_back().edit();
      values.reserve(stated_rows);
      for_each_value(sources_[column], most_rows,
                     [&](long double value) { values.push_back(static_cast<double>(value)); });
      check_stored_path(values, columns[column].name);
      const Hdf5Column& source = sources_[column];
      if (file_->check_path && source.axis == 2 && file_->is_study())
        file_->check_path(source.box.start[0], source.box.start[1]);
    }
    if (selection.time) {
      StampOrigin origin(sources_[*selection.time].seconds);
      for_each_value(sources_[*selection.time], most_rows,
                     [&](long double value) { origin.append(value, rows); });
    }
    if (selection.label) read_labels(sources_[*selection.label], rows.labels);
    return rows;
  }

 private:
  void read_labels(const Hdf5Column& source, Labels& labels) const try {
    const std::vector<std::string> texts = source.dataset->read_texts();
    if (texts.size() != stated_rows)
      return for_each_value(source, most_rows, [&](long double value) { labels.append(value); });
    for (const std::string& text : texts) labels.append(to_utf8(text));
  } catch (const hdf5::Error& error) {
    file_->refuse_damaged(error);
  }

  void check_stored_path(const std::vector<double>& values, const std::string& path) const {
    const bool is_whole = !std::isnan(values.front()) && !std::isnan(values.back());
    if (is_whole || !file_->is_study()) return;
    const bool can_diverge = hdf5::read_attribute(file_->handle, "equations").has_value();
    if (can_diverge && !std::isnan(values.front())) {
      throw InputError(
          fmt::format("{}: the path {} diverged, so it has no A. Choose another replicate or point.", name,
                      in_quotes(path)));
    }
    throw InputError(fmt::format("{}: the path {} is unfinished{}. Run its study to the end{}.", name,
                                 in_quotes(path), can_diverge ? ", or diverged at its start" : "",
                                 can_diverge ? ", and see the path's cause" : ""));
  }

  template <class Visit>
  void for_each_value(const Hdf5Column& source, std::size_t most, Visit visit) const try {
    if (source.member.bytes == 0) {
      throw InputError(fmt::format(
          "{}: the column {} holds no numbers, and its text is not read from HDF5. Number its values.", name,
          in_quotes(source.name)));
    }
    CfVariable variable(*source.dataset, source.member, file_->is_netcdf);
    variable.seconds = source.seconds;
    hdf5::Box box = source.box;
    for (std::size_t done = 0; done < std::min(most, stated_rows); done += box.count[source.axis]) {
      box.start[source.axis] = source.box.start[source.axis] + done;
      box.count[source.axis] =
          std::min<std::size_t>(std::min(most, stated_rows) - done, (1U << 20U) / source.member.count + 1);
      visit_values(*source.dataset, box, source.member, source.element, variable, visit);
    }
  } catch (const hdf5::Error& error) {
    file_->refuse_damaged(error);
  }

  std::shared_ptr<const Hdf5File> file_;
  std::vector<Hdf5Column> sources_;
};

}  // namespace

void Hdf5File::refuse_damaged(const hdf5::Error& error) const {
  if (error.fault() == hdf5::Fault::system)
    throw std::runtime_error(fmt::format("{}: {}", name, error.what()));
  throw InputError(fmt::format(
      "{} is damaged, or packed with a filter that is not installed ({}). If it is such a filter, save the "
      "data again with gzip, or name the directory of the filter's plugin in HDF5_PLUGIN_PATH.",
      name, error.what()));
}

std::shared_ptr<const hdf5::Dataset> Hdf5File::dataset(const std::string& path) const {
  return std::make_shared<const hdf5::Dataset>(hdf5::Dataset::open(handle, path));
}

void Hdf5File::check_written(const hdf5::Dataset& values, const std::string& path) const {
  double size = 1;
  for (const hsize_t length : values.shape()) size *= static_cast<double>(length);
  if (size < 1e6 || !values.is_unwritten()) return;
  throw InputError(fmt::format(
      "{}: the dataset {} has room for {:.0f} values, but none was ever written. Choose another, or "
      "finish the run that writes it.",
      name, in_quotes(path), size));
}

bool Hdf5File::is_study() const { return hdf5::read_attribute(handle, "parameters_checksum").has_value(); }

std::optional<double> Hdf5File::setting_at(const std::string& key, hsize_t point) const {
  for (const std::string& path : {key, key.substr(key.find('.') + 1)}) {
    const auto object = hdf5::open_object(handle, path);
    // A user's parameter may have the short name.
    if (!object || text_attribute(*object, "description") != "The setting " + key) continue;
    double value = 0;
    dataset(path)->read({{point}, {1}}, &value);
    return value;
  }
  return std::nullopt;
}

std::optional<StatedSpacing> Hdf5File::spacing_of(std::string path) const {
  // Its attribute `substeps` would make dt pass for the integrator's step.
  if (const auto dt = hdf5::read_attribute(handle, "dt");
      dt && is_study() && std::holds_alternative<double>(*dt))
    return StatedSpacing{std::get<double>(*dt), "", "dt"};
  for (path.insert(0, "/");; path.resize(std::max<std::size_t>(1, path.rfind('/')))) {
    const auto object = hdf5::open_object(handle, path);
    std::vector<std::string> settings;
    for (const std::string& key : object ? hdf5::list_attributes(*object) : std::vector<std::string>()) {
      const auto value = hdf5::read_attribute(*object, key);
      if (!value || hdf5::to_text(*value).size() > 40) continue;
      const std::string unit =
          text_attribute(*object, key + "_unit") + text_attribute(*object, key + "_units");
      settings.push_back(to_utf8(fmt::format("{}: {} {}", key, hdf5::to_text(*value), unit)));
    }
    if (auto spacing = find_stated_spacing(settings); spacing || path == "/") return spacing;
  }
}

std::unique_ptr<Table> make_hdf5_table(std::shared_ptr<const Hdf5File> file,
                                       std::vector<Hdf5Column> columns) {
  if (columns.empty() || columns[0].box.count[columns[0].axis] == 0) throw InputError("that table is empty");
  return std::make_unique<Hdf5Table>(std::move(file), std::move(columns));
}

std::vector<Hdf5Column> columns_of_records(const std::shared_ptr<const hdf5::Dataset>& dataset) {
  std::vector<Hdf5Column> columns;
  for (const hdf5::Member& member : dataset->members()) {
    if (member.count > longest_line / 16) throw InputError("its records have too many columns");
    for (std::size_t i = 0; i < member.count; ++i) {
      const std::string name = member.count == 1 ? member.name : fmt::format("{}[{}]", member.name, i + 1);
      columns.push_back({name, dataset, dataset->whole(), 0, member, i});
    }
  }
  return columns;
}

}  // namespace monorun
