#pragma once

#include <vector>

#include "estimate/estimate.hpp"
#include "task/fields.hpp"

// An estimate as named results, for a study's row and for one file alike.
namespace monorun {

// The first format version whose studies hold all these results.
inline constexpr std::int64_t series_format = 5;

struct PathResult {
  Estimate estimate;
  std::vector<double> own = {};  // the values of the model's own fields, in their order
};

// The results of any series, with those of a model, which are single numbers, among them. With
// a `k_max_axis`, that gives each point's own.
std::vector<Field> series_fields(std::size_t k_max, Fields own = {},
                                 std::optional<std::size_t> k_max_axis = {});

// The row has those fields.
void record(const PathResult& result, ResultRow row);

// Whether it has as many values as the series gave, and NaN after them.
bool is_ragged(const Field& field);

}  // namespace monorun
