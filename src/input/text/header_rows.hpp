#pragma once

#include "input/text/header.hpp"

namespace monorun {

using Names = std::vector<std::string>;

Names names_in(std::string_view line, char separator);

// Takes the names and units from the rows above the data, which may be several, or one behind a comment sign.
void read_header_rows(std::span<const std::string> preamble, const Dialect& dialect, Header& header);

}  // namespace monorun
