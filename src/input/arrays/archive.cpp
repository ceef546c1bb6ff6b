#include "input/arrays/archive.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "input/bytes/encoding.hpp"
#include "input/table/joined_table.hpp"

namespace monorun {
namespace {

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

bool is_series(const NamedArray& array) { return array.shape.size() == 1 && !array.has_records; }

class ArrayChooser {
 public:
  explicit ArrayChooser(const Archive& archive) : archive_(archive) {}

  Source open(const std::optional<std::string>& request) {
    if (!request) {
      add_default_arrays();
    } else if (find(*request) != nullptr) {
      add(*request);
    } else {
      for (const std::string& one : split_requests(*request)) add(trim(one));
    }
    if (!trajectory_) add_other_series();
    Source source{trajectory_ ? nullptr : side_by_side(std::move(tables_)), std::move(trajectory_)};
    Described& described = source.table ? static_cast<Described&>(*source.table) : *source.trajectory;
    if (described.format != "H5MD") described.format = archive_.format;
    if (!described.spacing) described.spacing = find_stated_spacing(archive_.settings);
    return source;
  }

 private:
  [[noreturn]] void refuse(const Message& fault) const {
    std::vector<std::string> listed;
    for (const NamedArray& array : archive_.arrays)
      listed.push_back(fmt::format("{} ({}{})", in_quotes(array.path), fmt::join(array.shape, " x "),
                                   array.has_records ? " rows" : ""));
    if (listed.size() > 60) listed.resize(60), listed.emplace_back("...");
    const std::string broken =
        archive_.broken_links.empty()
            ? ""
            : fmt::format(" The link {} leads nowhere: put the file that it names beside this one.",
                          in_quotes(archive_.broken_links[0]));
    throw InputError(Message("{}: {}. Its arrays of numbers are: {}.{}", archive_.name, fault,
                             listed.empty() ? "none" : fmt::format("{}", fmt::join(listed, ", ")), broken));
  }

  [[nodiscard]] const NamedArray* find(std::string_view path) const {
    const auto found =
        std::ranges::find(archive_.arrays, path.substr(path.starts_with('/') ? 1 : 0), &NamedArray::path);
    return found == archive_.arrays.end() ? nullptr : &*found;
  }

  void add_default_arrays() {
    std::vector<const NamedArray*> left;
    for (const NamedArray& array : archive_.arrays) left.push_back(&array);
    for (const auto is_minor : {&NamedArray::is_link, &NamedArray::is_axis}) {
      if (!std::ranges::all_of(left, is_minor)) std::erase_if(left, std::mem_fn(is_minor));
    }
    const auto is_alike = [&](const NamedArray* array) {
      return is_series(*array) && array->shape == left[0]->shape;
    };
    if (left.size() != 1 && (left.empty() || !std::ranges::all_of(left, is_alike)))
      refuse(Message("choose a dataset with <dataset>"));
    for (const NamedArray* array : left) add(array->path);
  }

  // An array's path, with its leading indices in brackets if it has more than two dimensions.
  void add(std::string_view request) {
    const std::size_t bracket =
        find(request) == nullptr && request.ends_with(']') ? request.rfind('[') : std::string_view::npos;
    const NamedArray* array = find(request.substr(0, bracket));
    if (array == nullptr) refuse(Message("it has no array {}", in_quotes(request.substr(0, bracket))));
    if (std::ranges::count(array->shape, 0) > 0) refuse(Message("{} is empty", in_quotes(array->path)));
    Source source;
    try {
      source = array->open(
          bracket == std::string_view::npos ? "" : request.substr(bracket + 1, request.size() - bracket - 2));
    } catch (const InputError& error) {
      if (std::string_view(error.what()).starts_with(archive_.name)) throw;
      refuse(error.message());
    }
    if (trajectory_ || (source.trajectory && !tables_.empty()))
      refuse(Message("a trajectory can't be joined to another array"));
    if (source.table && !tables_.empty() && source.table->stated_rows != tables_[0]->stated_rows)
      refuse(Message("the datasets differ in length"));
    used_.push_back(array);
    trajectory_ = std::move(source.trajectory);
    if (source.table) tables_.push_back(std::move(source.table));
  }

  void add_other_series() {
    constexpr std::size_t most = 1000;
    const auto rows = static_cast<double>(tables_[0]->stated_rows);
    for (const NamedArray& array : archive_.arrays) {
      if (!is_series(array) || array.shape[0] != rows || std::ranges::count(used_, &array) > 0 ||
          tables_.size() > most)
        continue;
      tables_.push_back(array.open("").table);
      tables_.back()->columns[0].by_name_only = true;
    }
  }

  const Archive& archive_;
  std::vector<const NamedArray*> used_;
  std::vector<std::unique_ptr<Table>> tables_;
  std::unique_ptr<Trajectory> trajectory_;
};

}  // namespace

Source open_archive(const Archive& archive, const SourceOptions& options) {
  return ArrayChooser(archive).open(options.dataset ? std::optional(to_utf8(*options.dataset))
                                                    : std::nullopt);
}

}  // namespace monorun
