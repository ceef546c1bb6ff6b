#pragma once

#include <optional>
#include <string>
#include <vector>

#include "hdf5/handle.hpp"

namespace monorun::hdf5 {

// The group or dataset at a path, through any links. Nothing if there is none.
std::optional<Handle> open_object(const Handle& file, const std::string& path);

struct Listing {
  std::vector<std::string> datasets;
  std::vector<std::string> linked;  // datasets behind soft and external links
  std::vector<std::string> broken;  // such links that lead nowhere
};

// Links to groups are followed three deep, which ends any circle.
Listing list_datasets(const Handle& file);

}  // namespace monorun::hdf5
