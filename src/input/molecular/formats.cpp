#include "input/molecular/formats.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace monorun {
namespace {

std::string_view format_by_name(std::string_view path) {
  std::string name = lower_case(path.substr(path.rfind('/') + 1));
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  if (name.ends_with(".gro")) return "GRO";
  if (name.ends_with(".pdb") || name.ends_with(".ent")) return "PDB";
  // A table that was made from one may keep its name.
  const std::string_view ending = std::string_view(name).substr(std::min(name.rfind('.'), name.size()));
  const bool is_other =
      std::ranges::count(split(".csv .txt .dat .xyz .extxyz .npy .npz .h5", ' '), ending) > 0;
  return name.find("xdatcar") != std::string::npos && !is_other ? "XDATCAR" : "";
}

}  // namespace

std::string_view molecular_format(std::string_view name, std::string_view start) {
  using namespace std::string_view_literals;
  const auto holds = [&](std::string_view text) { return start.find(text) != std::string_view::npos; };
  if (start.starts_with("\0\0\x07\xcb"sv) || start.starts_with("\0\0\x07\xe7"sv)) return "XTC";
  if (start.starts_with("\0\0\x07\xc9"sv)) return "TRR";
  if (start.find("CORD") == 4 && start[1] == '\0') return "DCD";
  if (start.starts_with("CDF") && holds("Conventions") && holds("AMBER")) return "NCDF";
  return holds("\nDirect configuration=") ? "XDATCAR" : format_by_name(name);
}

bool has_molecular_name(std::string_view name) {
  const std::string lower = lower_case(name);
  return !format_by_name(name).empty() ||
         std::ranges::any_of(split(".xtc .trr .dcd .nc .ncdf", ' '),
                             [&](std::string_view end) { return lower.ends_with(end); });
}

}  // namespace monorun
