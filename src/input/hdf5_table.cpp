#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "hdf5/attributes.hpp"
#include "hdf5/dataset.hpp"
#include "hdf5/file.hpp"
#include "input/table.hpp"

namespace monorun {
namespace {

// One line through a dataset.
struct Line {
  std::string dataset;
  hdf5::Box box;
  std::size_t axis = 0;

  [[nodiscard]] std::size_t rows() const { return box.count[axis]; }
};

// Splits `a[0,1],b` at the commas outside brackets.
std::vector<std::string> split_requests(std::string_view text) {
  std::vector<std::string> requests(1);
  bool inside = false;
  for (const char c : text) {
    inside = c == '[' || (inside && c != ']');
    if (c == ',' && !inside) {
      requests.emplace_back();
    } else {
      requests.back() += c;
    }
  }
  return requests;
}

class Hdf5Table : public Table {
 public:
  Hdf5Table(const std::string& path, const std::optional<std::string>& request)
      : file_(hdf5::open_file(path, hdf5::Access::read)) {
    name = path;
    format = "HDF5";
    for (const std::string& found : hdf5::list_datasets(file_)) {
      const hdf5::Dataset dataset = hdf5::Dataset::open(file_, found);
      if (const hdf5::Shape shape = dataset.shape(); dataset.holds_numbers() && !shape.empty())
        arrays_.emplace_back(found, shape);
    }
    if (request) {
      for (const std::string& one : holds(*request) ? std::vector{*request} : split_requests(*request))
        add(trim(one));
    } else if (arrays_.size() == 1) {
      add(arrays_[0].first);
    } else if (arrays_.empty() || std::ranges::any_of(arrays_, [&](const auto& array) {
                 return array.second != hdf5::Shape{arrays_[0].second[0]};
               })) {
      refuse("choose a dataset with --dataset");
    }
    // Any other series of that length can be named as a column, such as a time.
    const std::size_t chosen = lines_.size();
    for (const auto& [other, shape] : arrays_) {
      if (shape.size() != 1 || (chosen > 0 && shape[0] != lines_[0].rows()) ||
          std::ranges::count(lines_, other, &Line::dataset) > 0)
        continue;
      add(other);
      columns.back().by_name_only = chosen > 0;
    }
    if (std::ranges::any_of(lines_, [&](const Line& line) { return line.rows() != lines_[0].rows(); }))
      refuse("the datasets differ in length");
    for_each_value(lines_[0], 1000,
                   [&](long double value) { columns[0].first_values.push_back(static_cast<double>(value)); });
  }

  Rows read(const Selection& selection) override {
    Rows rows;
    for (const std::size_t column : selection.values) {
      std::vector<double>& values = rows.values.emplace_back();
      values.reserve(lines_[column].rows());
      for_each_value(lines_[column], most_rows,
                     [&](long double value) { values.push_back(static_cast<double>(value)); });
      if (std::isnan(values[0]) && hdf5::read_attribute(file_, "parameters_checksum")) {
        throw InputError(fmt::format("{}: the path {} is unfinished. Run its study to the end.", name,
                                     in_quotes(columns[column].name)));
      }
    }
    StampOrigin origin;
    if (selection.time)
      for_each_value(lines_[*selection.time], most_rows,
                     [&](long double value) { origin.append(value, rows); });
    return rows;
  }

 private:
  [[noreturn]] void refuse(std::string_view fault) const {
    std::vector<std::string> listed;
    for (const auto& [path, shape] : arrays_)
      listed.push_back(fmt::format("{} ({})", in_quotes(path), fmt::join(shape, " x ")));
    if (listed.size() > 60) listed.resize(60), listed.emplace_back("...");
    throw InputError(fmt::format("{}: {}. Its arrays of plain numbers are: {}.", name, fault,
                                 listed.empty() ? "none" : fmt::format("{}", fmt::join(listed, ", "))));
  }

  [[nodiscard]] const hdf5::Shape* shape_of(std::string_view path) const {
    const auto found = std::ranges::find_if(arrays_, [&](const auto& array) {
      return array.first == path.substr(path.starts_with('/') ? 1 : 0);
    });
    return found == arrays_.end() ? nullptr : &found->second;
  }

  [[nodiscard]] bool holds(std::string_view path) const { return shape_of(path) != nullptr; }

  // A dataset's path, with its leading indices in brackets if it has more than two dimensions.
  void add(std::string_view request) {
    const std::size_t bracket =
        !holds(request) && request.ends_with(']') ? request.rfind('[') : std::string_view::npos;
    const std::string_view path = request.substr(0, bracket);
    if (!holds(path)) refuse(fmt::format("it has no array {}", in_quotes(path)));
    const hdf5::Shape& shape = *shape_of(path);
    Line line{std::string(path.substr(path.starts_with('/') ? 1 : 0)), {hdf5::Shape(shape.size()), shape}};
    if (bracket != std::string_view::npos)
      fix_indices(request.substr(bracket + 1, request.size() - bracket - 2), line.box);
    hdf5::Shape& count = line.box.count;
    if (std::ranges::count(count, 0) > 0) refuse(fmt::format("{} is empty", in_quotes(path)));
    if (std::ranges::count_if(count, [](hsize_t extent) { return extent > 1; }) > 2) {
      refuse(fmt::format("{} has too many dimensions. Pick a series, as in --dataset {}", in_quotes(path),
                         shell_word(fmt::format("{}[0,0]", path))));
    }
    line.axis = static_cast<std::size_t>(std::ranges::max_element(count) - count.begin());
    check_row_count(name, static_cast<double>(line.rows()));
    std::size_t across = 0;
    while (across < count.size() && (across == line.axis || count[across] == 1)) ++across;
    const hsize_t width = across < count.size() ? std::exchange(count[across], 1) : 1;
    if (width > longest_line / 2) refuse(fmt::format("{} has too many columns", in_quotes(path)));
    for (hsize_t i = 0; i < width; ++i) {
      if (width > 1) line.box.start[across] = i;
      lines_.push_back(line);
      columns.emplace_back().name = width > 1 ? "" : request;
    }
  }

  void fix_indices(std::string_view text, hdf5::Box& box) const {
    std::size_t axis = 0;
    for (const std::string_view part : split(text, ',')) {
      const double index = to_number(part).value_or(-1);
      if (axis == box.count.size() ||
          (part != ":" &&
           !(index >= 0 && index < static_cast<double>(box.count[axis]) && index == std::floor(index)))) {
        refuse(fmt::format("the index {} is outside the dataset; indices count from 0", in_quotes(part)));
      }
      if (part != ":") std::tie(box.start[axis], box.count[axis]) = std::pair(static_cast<hsize_t>(index), 1);
      ++axis;
    }
  }

  // netCDF's fill value and packing are undone.
  template <class Visit>
  void for_each_value(const Line& line, std::size_t most, Visit visit) const try {
    const hdf5::Dataset dataset = hdf5::Dataset::open(file_, line.dataset);
    const auto number = [&](const char* key, double fallback) {
      const auto value = hdf5::read_attribute(dataset.handle(), key);
      return value ? to_number(hdf5::to_text(*value)).value_or(fallback) : fallback;
    };
    const double fill = number("_FillValue", missing);
    const double scale = number("scale_factor", 1);
    const double offset = number("add_offset", 0);
    const auto visit_as = [&](auto type) {
      hdf5::Box box = line.box;
      std::vector<decltype(type)> piece;
      for (std::size_t done = 0; done < std::min(most, line.rows()); done += piece.size()) {
        piece.resize(std::min<std::size_t>(std::min(most, line.rows()) - done, 1U << 20U));
        box.start[line.axis] = line.box.start[line.axis] + done;
        box.count[line.axis] = piece.size();
        dataset.read(box, piece.data());
        for (const auto value : piece)
          visit(static_cast<double>(value) == fill ? missing
                                                   : static_cast<long double>(value) * scale + offset);
      }
    };
    dataset.holds_integers() ? visit_as(std::int64_t{}) : visit_as(double{});
  } catch (const hdf5::Error& error) {
    throw InputError(fmt::format("{} is damaged, or packed with a filter that is not installed ({}).", name,
                                 error.what()));
  }

  hdf5::Handle file_;
  std::vector<std::pair<std::string, hdf5::Shape>> arrays_;
  std::vector<Line> lines_;
};

}  // namespace

std::unique_ptr<Table> open_hdf5_table(const std::string& path, const std::optional<std::string>& dataset) {
  try {
    return std::make_unique<Hdf5Table>(path, dataset);
  } catch (const hdf5::Error& error) {
    throw InputError(
        fmt::format("{} is a truncated or damaged HDF5 file ({}). Copy it again.", path, error.what()));
  }
}

}  // namespace monorun
