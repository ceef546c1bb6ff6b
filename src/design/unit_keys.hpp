#pragma once

#include "design/point_table.hpp"
#include "task/kind.hpp"

namespace monorun {

// Takes the units off a study's values, which leaves them in the kept units. A study has units on all its
// lengths, titers and speeds, or on none. Each method throws InputError.
class UnitRemover {
 public:
  explicit UnitRemover(const TaskKind& kind) : kind_(kind) {}

  // Of a column's name, as in `spacing (mm)`. Returns the unit.
  static std::string split_off_unit(std::string& name);
  void convert(const std::string& key, const std::string& unit, PointColumn& column);
  void convert(const std::string& key, Takes takes, Setting& setting);
  // A plain number must not silently replace one in another unit.
  void check_replacement(const std::string& key, const Setting& in_file, const Setting& other) const;
  // Whether the study has units.
  [[nodiscard]] bool finish() const;

 private:
  struct Seen {
    std::string key, place;
    UnitKind kind;
    bool is_column;
  };

  void note(const UnitlessText& text, const Seen& seen);

  const TaskKind& kind_;
  std::optional<Seen> with_, without_;
};

}  // namespace monorun
