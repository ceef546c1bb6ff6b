#pragma once

#include <memory>

#include "task/summary.hpp"
#include "tasks/webs/production_line.hpp"

namespace monorun {

// The means of a web's measures, and which setting is the most even. It refers to its arguments.
std::unique_ptr<Summary> make_web_summary(const Schema& schema, const ProductionLine& line,
                                          const Points& points);

}  // namespace monorun
