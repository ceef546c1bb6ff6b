#include "hdf5/links.hpp"

namespace monorun::hdf5 {
namespace {

struct Link {
  std::string path;
  bool is_hard;
};

std::vector<Link> links_under(const Handle& group) {
  std::vector<Link> links;
  const auto collect = [](hid_t, const char* name, const H5L_info_t* link, void* list) {
    static_cast<std::vector<Link>*>(list)->push_back({name, link->type == H5L_TYPE_HARD});
    return herr_t{0};
  };
  check(H5Lvisit(group.id(), H5_INDEX_NAME, H5_ITER_INC, collect, &links), "list the datasets");
  return links;
}

}  // namespace

std::optional<Handle> open_object(const Handle& file, const std::string& path) {
  const hid_t object = H5Oopen(file.id(), path.c_str(), H5P_DEFAULT);
  return object < 0 ? std::nullopt : std::optional<Handle>(std::in_place, object, "open " + path);
}

Listing list_datasets(const Handle& file) {
  constexpr int deepest = 3;
  constexpr std::size_t most_groups = 10000;
  Listing listing;
  std::vector<std::pair<std::string, int>> groups{{"", 0}};
  for (std::size_t i = 0; i < groups.size() && i < most_groups; ++i) {
    const auto [prefix, depth] = groups[i];
    for (const auto& [name, is_hard] :
         links_under(Handle(H5Oopen(file.id(), (prefix + ".").c_str(), H5P_DEFAULT), "list the datasets"))) {
      const std::string path = prefix + name;
      const auto object = open_object(file, path);
      if (!object) {
        if (!is_hard) listing.broken.push_back(path);
      } else if (H5Iget_type(object->id()) == H5I_DATASET) {
        (is_hard && depth == 0 ? listing.datasets : listing.linked).push_back(path);
      } else if (!is_hard && depth < deepest && H5Iget_type(object->id()) == H5I_GROUP) {
        groups.emplace_back(path + "/", depth + 1);
      }
    }
  }
  return listing;
}

}  // namespace monorun::hdf5
