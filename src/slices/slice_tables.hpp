#pragma once

#include "base/names.hpp"
#include "slices/slice.hpp"

namespace monorun {

enum class TableFormat { text, csv, md, latex };
template <>
inline constexpr auto names_of<TableFormat> = std::array<std::string_view, 4>{"text", "csv", "md", "latex"};

// Only LaTeX has these. Each is the user's text, or empty for our own.
struct TableTitles {
  std::string caption, label;
};

std::string table_of(const Slice& slice, TableFormat format, const TableTitles& titles);

bool fits_a_page(const Slice& slice);

// What a reader must know that no cell shows, such as what was averaged over.
std::vector<std::string> remarks_on(const Slice& slice);

}  // namespace monorun
