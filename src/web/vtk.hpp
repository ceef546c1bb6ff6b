#pragma once

#include <array>
#include <filesystem>
#include <vector>

#include "web/patch.hpp"

namespace monorun {

// The channels of a patch, without the NaN after them.
using PatchPoints = std::array<std::vector<double>, Patch::channels>;

// As polygonal data in VTK's legacy format, a polyline a piece. Returns how many those are.
std::size_t write_vtk(const std::filesystem::path& path, const PatchPoints& points);

// Whether write_vtk made the file.
bool is_patch_file(const std::filesystem::path& path);

}  // namespace monorun
