#pragma once

#include <functional>

namespace monorun {

// Long work calls this about once a millisecond. False abandons the work.
using KeepGoing = std::function<bool()>;

}  // namespace monorun
