#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

// The units that a study file may give its values. Values are kept in metres, grams and seconds.
namespace monorun {

enum class UnitKind { length, per_root_length, titer, speed, areal_weight, frequency, angle };

// By key of the study file, or by name in the results.
using UnitKinds = std::map<std::string, UnitKind, std::less<>>;

struct Unit {
  std::string name;
  double size = 1;  // in the unit in which values are kept

  [[nodiscard]] std::string latex() const;
};

// As a title: "spacing (mm)".
std::string with_unit(std::string_view name, std::string_view unit);

Unit kept_unit(UnitKind kind);
// As on a production line: mm, dtex and m/min.
Unit line_unit(UnitKind kind);
// For messages, as in "um, mm, cm or m".
std::string_view usual_units(UnitKind kind);
// Whether a number of this kind needs its unit in a study that has units.
bool needs_unit(UnitKind kind);

// Removes a unit from the start of the text, and gives its size. Nothing if none stands there.
std::optional<double> take_unit(UnitKind kind, std::string_view& text);
// A number, with or without a unit, in the kept unit.
std::optional<double> number_with_unit(UnitKind kind, std::string_view text);
// Rounded, so that 12 mm and 0.012 m are the same point.
double in_kept_unit(double value, double size);

// A key's value with units, or without.
struct UnitlessText {
  std::string plain;  // in the kept unit, and without its name
  bool has_unit = false;
  bool lacks_unit = false;  // 0 needs none
  bool has_formula = false;
  std::string unit = {};  // a spelling of the last one given
};

// Of a number, a list, a sequence or a range. One unit at the end holds for all. Throws InputError.
UnitlessText without_units(std::string_view value, UnitKind kind);
// The reverse, for a study file that is to read back to the same bits.
std::string with_kept_units(std::string_view plain, UnitKind kind);

}  // namespace monorun
