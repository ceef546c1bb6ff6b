#pragma once

#include <vector>

#include "base/numbers.hpp"
#include "hdf5/dataset.hpp"

namespace monorun {

// What a dataset's attributes say of its numbers, by the CF conventions and the netCDF User's Guide.
class CfVariable {
 public:
  CfVariable(const hdf5::Dataset& dataset, const hdf5::Member& member, bool is_netcdf);

  // NaN for a missing one. The marks and the valid range refer to the stored numbers, before they are
  // unpacked.
  [[nodiscard]] long double value_of(long double stored) const {
    const double number = unsigned_if_so(static_cast<double>(stored));
    for (const double mark : marks_) {
      if (number == mark) return missing;
    }
    if (number < low_ || number > high_) return missing;
    return (stored < 0 ? stored + modulus_ : stored) * scale_ + offset_;
  }

  std::string unit;
  long double seconds = 0;  // in the unit of stamps such as `hours since 2024-01-01`
  bool is_time = false;

 private:
  void read_units(const hdf5::Handle& handle);
  [[nodiscard]] double unsigned_if_so(double number) const { return number < 0 ? number + modulus_ : number; }

  std::vector<double> marks_;
  double low_ = -infinity, high_ = infinity;
  double modulus_ = 0, scale_ = 1, offset_ = 0;
};

// Empty if there is no such text.
std::string text_attribute(const hdf5::Handle& object, const std::string& name);

}  // namespace monorun
