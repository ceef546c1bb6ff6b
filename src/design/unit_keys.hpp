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
  // For a plain number per root length, which is read per root metre, beside parameters in another unit.
  [[nodiscard]] std::string warning() const;

 private:
  struct Seen {
    std::string key, place;
    UnitKind kind;
    bool is_column;
    std::string value = {};

    // The line or the column's name with this unit.
    [[nodiscard]] std::string example(std::string_view number, std::string_view unit) const;
  };

  void note(const UnitlessText& text, const Seen& seen);

  const TaskKind& kind_;
  std::optional<Seen> with_, without_, plain_per_root_;
  // Of the model's parameters that are lengths.
  bool has_plain_length_ = false;
  std::string other_length_unit_;  // than m
};

}  // namespace monorun
