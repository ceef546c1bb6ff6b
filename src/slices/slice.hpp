#pragma once

#include "slices/conditions.hpp"

namespace monorun {

// An expression over the paths of some points. Each point weighs the same, however many replicates it has.
struct Average {
  double mean = missing, error = missing;  // the standard error
  double spread = missing;                 // the standard deviation between paths
  std::size_t values = 0;                  // the paths that have one
  double freedom = 0;                      // of the error
  std::string mark = {};                   // one of the slice's, if the mean may mislead
};

// Of the items of a list, with the error from their scatter. One alone keeps its own.
Average average_of_items(const Moments& values, double own_error);

struct SliceRow {
  std::vector<Value> keys;
  std::vector<Average> cells;
  std::size_t paths = 0, doubted = 0;  // that are finished; and of those, whose verdict is not the best
  std::size_t failed = 0;              // of the doubted ones, those that have no results

  // Whether a cell rests on few paths, or lacks some.
  [[nodiscard]] bool is_thin(std::size_t cell) const;
};

inline constexpr std::size_t fewest_sound_values = 4;

// The means of some expressions, in a row for each value of some keys.
struct Slice {
  std::vector<Expression> keys, columns;
  std::vector<SliceRow> rows;  // in rising order of the keys
  bool has_verdicts = false;
  std::string_view row_name = "path";
  Extent ensembles;           // the paths of a replicate
  std::string on_formulas;    // of means over ensembles
  UnitKinds unit_kinds = {};  // as in Schema
  bool is_of_list = false;
  std::vector<std::string> averaged;                 // what differs between the points of a row
  std::vector<std::pair<std::string, Value>> fixed;  // the parameters that are the same in all rows
  std::vector<std::string> notes;                    // on studies that are not finished
  std::vector<std::string> conditions;               // of --where, that no key or fixed value shows
  std::map<std::string, std::string> marks;          // each with its meaning
  std::vector<std::string> warnings;                 // of the tasks
};

// Without keys, all that varies is one. Throws InputError.
Slice make_slice(const Studies& studies, std::optional<std::vector<Expression>> keys,
                 std::vector<Expression> columns, const std::string& conditions);

}  // namespace monorun
