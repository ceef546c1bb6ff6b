#pragma once

#include <memory>

#include "task/summary.hpp"

namespace monorun {

// The means of a web's measures, and which setting is the most even. It refers to the schema.
std::unique_ptr<Summary> make_web_summary(const Schema& schema);

}  // namespace monorun
