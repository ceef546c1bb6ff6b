#include "web/vtk.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "base/files.hpp"

namespace monorun {
namespace {

constexpr std::string_view vtk_title =
    "# vtk DataFile Version 3.0\nA patch of a monorun web, in the order it was laid\n";

}  // namespace

std::size_t write_vtk(const std::filesystem::path& path, const PatchPoints& points) {
  const std::vector<double>& pieces = points[Patch::piece];
  const std::size_t count = pieces.size();
  const std::size_t lines = count == 0 ? 0 : static_cast<std::size_t>(pieces.back()) + 1;
  TextFile file(path);
  file.write(fmt::format("{}ASCII\nDATASET POLYDATA\nPOINTS {} double\n", vtk_title, count));
  for (std::size_t n = 0; n < count; ++n)
    file.write(fmt::format("{} {} 0\n", points[Patch::along][n], points[Patch::across][n]));
  file.write(fmt::format("LINES {} {}\n", lines, lines + count));
  for (std::size_t n = 0; n < count;) {
    const auto end = static_cast<std::size_t>(std::ranges::upper_bound(pieces, pieces[n]) - pieces.begin());
    file.write(std::to_string(end - n));
    for (; n < end; ++n) file.write(fmt::format(" {}", n));
    file.write("\n");
  }
  // Readers take only the first SCALARS unless they are told, but all arrays of a FIELD.
  file.write(fmt::format("POINT_DATA {}\nSCALARS time double 1\nLOOKUP_TABLE default\n", count));
  for (const double time : points[Patch::time]) file.write(fmt::format("{}\n", time));
  file.write(fmt::format("FIELD FieldData 1\nnozzle 1 {} int\n", count));
  for (const double nozzle : points[Patch::nozzle]) file.write(fmt::format("{:.0f}\n", nozzle));
  file.commit();
  return lines;
}

bool is_patch_file(const std::filesystem::path& path) {
  std::error_code ignored;
  std::string start(vtk_title.size(), '\0');
  if (std::filesystem::is_regular_file(path, ignored))
    std::ifstream(path).read(start.data(), std::ssize(start));
  return start == vtk_title;
}

}  // namespace monorun
