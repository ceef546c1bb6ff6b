#pragma once

#include <functional>

#include "input/table/trajectory.hpp"

namespace monorun {

struct NamedArray {
  std::string path;
  std::vector<double> shape;
  bool has_records = false;
  // `indices` is what stood in brackets after the path. A fault in them throws InputError with a bare clause.
  std::function<Source(std::string_view indices)> open;
  bool is_link = false;
  bool is_axis = false;  // of another array
};

// A file of several arrays.
struct Archive {
  std::string name, format;
  std::vector<NamedArray> arrays = {};
  std::vector<std::string> settings = {};  // as `key: value`
  std::vector<std::string> broken_links = {};
};

// The arrays that options.dataset names, or those that are plainly meant. Other series of that length can be
// named as columns.
Source open_archive(const Archive& archive, const SourceOptions& options);

}  // namespace monorun
