#pragma once

#include "store/study_file.hpp"

namespace monorun {

// Each row keeps its file's own units. For means, all rows whose units can be converted get the most frequent
// ones among them. The others stay apart.
class CommonUnits {
 public:
  CommonUnits(const StudyFile& file, std::span<const Label> labels);

  // A file without results has the unit of another in its group.
  [[nodiscard]] const Label& label() const { return label_; }
  // Also takes the estimates from a row that has no diffusive scale, as those are not to be quoted.
  void make_comparable(std::size_t file, ResultRow row) const;
  // Sentences on what was converted, and what could not be.
  [[nodiscard]] std::vector<std::string> notes(const Label& names) const;

 private:
  // The units of some files. The time of a fiber is its length.
  struct Spelling {
    std::string of_values, of_time, shown;
    std::optional<long double> metres, time;  // the size of each unit
    std::size_t files = 0, first_file = 0, common = 0;
    double value_factor = 1, time_factor = 1;
  };
  // How a result changes with the units.
  struct Powers {
    std::size_t field;
    double of_values, of_time;
    bool needs_scale;
  };

  void read_spellings(const StudyFile& file);
  void choose_common();

  std::vector<Spelling> spellings_;
  std::vector<std::optional<std::uint32_t>> of_file_;
  std::vector<Powers> powers_;
  std::size_t verdict_;
  Label label_;
};

}  // namespace monorun
