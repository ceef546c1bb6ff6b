#include "hdf5_input/pandas.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "hdf5/attributes.hpp"
#include "hdf5/links.hpp"
#include "input/table/units.hpp"

namespace monorun {
namespace {

using ColumnLabels = std::vector<std::string>;

// datetime64 counts nanoseconds, unless it names a unit: datetime64[us].
long double seconds_of_type(std::string_view type) {
  if (!type.starts_with("datetime64") && !type.starts_with("timedelta64")) return 0;
  const std::size_t bracket = type.find('[');
  if (bracket == std::string_view::npos) return 1e-9L;
  return seconds_in(type.substr(bracket + 1, type.find_first_of(",]") - bracket - 1)).value_or(0);
}

// The texts and whole numbers in a pickle of protocol 0, which has one a line. Nothing in it is run.
ColumnLabels names_in_pickle(std::string_view pickle) {
  ColumnLabels names;
  for (std::string_view line : split(pickle, '\n')) {
    line.remove_prefix(std::min(line.find_first_not_of("(al"), line.size()));
    if (line.starts_with('V') || line.starts_with('I')) names.emplace_back(line.substr(1));
  }
  return names;
}

ColumnLabels labels_in(const hdf5::Dataset& labels) {
  ColumnLabels names = labels.read_texts();
  const hdf5::Shape shape = labels.shape();
  if (!names.empty() || shape.size() != 1 || shape[0] > longest_line || labels.members().at(0).bytes == 0)
    return names;
  std::vector<double> numbers(shape[0]);
  labels.read(labels.whole(), numbers.data());
  for (const double number : numbers) names.push_back(fmt::format("{}", number));
  return names;
}

class Group {
 public:
  Group(const Hdf5File& file, const std::string& path)
      : file_(file),
        path_(path + "/"),
        handle_(H5Oopen(file.handle.id(), path.c_str(), H5P_DEFAULT), "open " + path) {}

  std::vector<Hdf5Column> columns() {
    const std::string type = text_attribute(handle_, "pandas_type");
    if (type.ends_with("_table")) return from_records();
    if (!has(type == "series" ? "index" : "axis1") || (type != "series" && !has("axis0")))
      throw InputError(
          "this pandas table has several levels of labels. Save it after reset_index(), or with "
          "format='table'");
    add_index(type == "series" ? "index" : "axis1");
    if (type == "series") {
      const std::string name = text_attribute(handle_, "name");
      add_block("values", {name == "N." ? "" : name});
      return std::move(columns_);
    }
    for (int block = 0; has(fmt::format("block{}_items", block)); ++block)
      add_block(fmt::format("block{}_values", block),
                labels_in(*file_.dataset(fmt::format("{}block{}_items", path_, block))));
    return in_order(labels_in(*file_.dataset(path_ + "axis0")));
  }

 private:
  [[nodiscard]] bool has(const std::string& name) const {
    return hdf5::open_object(file_.handle, path_ + name).has_value();
  }

  void add_index(const std::string& name) {
    const auto index = file_.dataset(path_ + name);
    if (index->shape().size() != 1) throw InputError("the index of this pandas table is damaged");
    const std::string label = text_attribute(index->handle(), "name");
    columns_.push_back({label == "N." || label.empty() ? "index" : label, index, index->whole(), 0,
                        index->members().at(0), 0, seconds_of_type(text_attribute(index->handle(), "kind"))});
  }

  void add_block(const std::string& name, const ColumnLabels& names) {
    const auto block = file_.dataset(path_ + name);
    const hsize_t rows = columns_[0].box.count[0];
    const hdf5::Shape shape = block->shape();
    hdf5::Member member = block->members().at(0);
    if (shape != hdf5::Shape{rows, names.size()} && shape != hdf5::Shape{rows})
      member.bytes = 0;  // pickled objects
    for (std::size_t i = 0; i < names.size(); ++i) {
      const hdf5::Box box = shape.size() == 2 ? hdf5::Box{{0, i}, {rows, 1}} : hdf5::Box{{0}, {rows}};
      columns_.push_back({names[i], block, box, 0, member, 0,
                          seconds_of_type(text_attribute(block->handle(), "value_type"))});
    }
  }

  std::vector<Hdf5Column> from_records() {
    const auto table = file_.dataset(path_ + "table");
    if (table->shape().size() != 1) throw InputError("this pandas table is damaged");
    columns_ = columns_of_records(table);
    for (Hdf5Column& column : columns_) {
      const std::string kind = text_attribute(table->handle(), column.member.name + "_kind");
      const ColumnLabels names = names_in_pickle(kind);
      if (column.element < names.size()) column.name = names[column.element];
      column.seconds = seconds_of_type(
          names.empty() ? kind : text_attribute(table->handle(), column.member.name + "_dtype"));
    }
    // The pickle starts with the number of the axis.
    ColumnLabels order = names_in_pickle(text_attribute(handle_, "non_index_axes"));
    if (!order.empty()) order.erase(order.begin());
    const ColumnLabels about = names_in_pickle(text_attribute(handle_, "info"));
    const auto label = std::ranges::find(about, "index_name");
    if (!columns_.empty() && about.end() - label > 1 && !label[1].starts_with("values_block") &&
        std::ranges::count(order, label[1]) == 0)
      columns_[0].name = label[1];
    return in_order(order);
  }

  // pandas stores the columns by type.
  std::vector<Hdf5Column> in_order(const ColumnLabels& order) {
    if (!columns_.empty())
      std::ranges::stable_sort(std::span(columns_).subspan(1), {}, [&](const Hdf5Column& column) {
        return std::ranges::find(order, column.name);
      });
    return std::move(columns_);
  }

  const Hdf5File& file_;
  std::string path_;
  hdf5::Handle handle_;
  std::vector<Hdf5Column> columns_;
};

}  // namespace

std::vector<Hdf5Column> pandas_columns(const Hdf5File& file, const std::string& group) {
  return Group(file, group).columns();
}

}  // namespace monorun
