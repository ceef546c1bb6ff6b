#pragma once

#include "input/bytes/bytes.hpp"

namespace monorun {

// The two parts of a .npy file, which stay where they lie. They must outlive all that is read from them.
std::unique_ptr<Bytes> array_in_memory(std::string name, std::string_view header, std::string_view data);

}  // namespace monorun
