#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "model/fields.hpp"
#include "model/points.hpp"

namespace monorun {

struct Named {
  std::string name, description;
  std::string_view section = "grid";  // of the study file, for a parameter
};

std::vector<std::string_view> names_in(const std::vector<Named>& list);

// A user's name as it stands in the results: as it is, or as prefix.name where the files have it already.
std::string unused_name(std::string_view prefix, const std::string& name);

// A result that the summary averages, and the parameter or derived value that it estimates, if any.
struct Summarised {
  std::string_view name;
  std::string_view truth = {};
};

// What a model's studies hold, by the names that they have in the files.
struct Schema {
  std::vector<Named> parameters;
  std::vector<Named> derived;   // values that follow from a point's parameters
  std::vector<Named> channels;  // of a stored path
  Fields fields = series_fields();
  std::string_view true_A;                     // a parameter or a derived value; empty if no A is estimated
  std::vector<Summarised> own_summaries;       // beside those of any series
  bool has_pilot = false;                      // whether the steps come from trial runs
  std::int64_t format_version = 2;             // the first that can hold such a study
  std::span<const Dimension> dimensions = {};  // of its own fields
  Named lowest = {};  // a summarised result, and what the tables call the point that has the least of it

  [[nodiscard]] bool estimates_A() const { return !true_A.empty(); }
  // The parameters, and then the derived values.
  [[nodiscard]] std::vector<std::string_view> columns() const;
  [[nodiscard]] std::vector<Summarised> summarised() const;
  // As in "eps = 0.1, s = 1".
  [[nodiscard]] std::string describe(Point point) const;
};

}  // namespace monorun
